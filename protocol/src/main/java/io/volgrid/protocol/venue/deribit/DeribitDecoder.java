package io.volgrid.protocol.venue.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Tick;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns one connection's frames, in the order received, into ticks. It reads no clock and does no I/O.
 *
 * <p>Sizes come out in coin. Perpetuals and combos give no ticks of their own. While an instrument has a book with
 * depth, its quotes and tickers do not replace that book. Ticks of one instrument never go back in time; ticks of
 * different instruments may.
 */
public final class DeribitDecoder {
    private static final int REMEMBERED_COMBO_LEGS = 4_096;
    private static final Pattern ASSET = Pattern.compile("([A-Za-z0-9]{1,16})(?:[-_].*)?");
    private static final Pattern USD_INDEX = Pattern.compile("([a-z0-9]{1,16})_usd[ct]?");

    private final int depth;
    private final Map<String, InstrumentChannels> byName = new LinkedHashMap<>();
    private final Map<String, Stamped> references = new HashMap<>();
    private final Set<String> comboLegs = new LinkedHashSet<>();
    private final PlatformState platform = new PlatformState();
    private final Map<String, OptionStates> optionsByAsset = new HashMap<>();

    /** The assets that cannot trade, and since when. */
    private final Map<String, Long> stoppedMillis = new HashMap<>();

    private boolean tradesFollowed;

    /** Hears what a frame said. */
    @FunctionalInterface
    public interface Listener {
        /** A tick for the market of the asset, which is lower case. */
        void tick(String asset, Tick tick);

        /** The instrument's whole book has just come. */
        default void snapshot(String instrument) {}

        /** A change was missed. The book has been emptied, and stays so until the next snapshot. */
        default void gap(String instrument) {}

        /** The asset's options have stopped trading, or have resumed and every open book has just been given again. */
        default void trading(String asset, boolean canTrade, long timeMillis) {}
    }

    private record Stamped(long timeMillis, double price) {}

    /** A decoder that gives up to {@code depth} levels a side. */
    public DeribitDecoder(int depth) {
        this.depth = depth;
    }

    /**
     * Takes a push or a reply. Frames that hold no market data give nothing.
     *
     * @param fallbackMillis the time for a listing, a lock or a maintenance notice that carries none
     * @throws BadInputException if a field that matters is missing or absurd
     */
    public void decode(JsonNode frame, long fallbackMillis, Listener out) {
        if (frame.path("method").asText().equals("subscription")) {
            JsonNode params = frame.path("params");
            onPush(Fields.text(params, "channel"), params.path("data"), fallbackMillis, out);
            return;
        }
        long timeMillis =
                frame.path("usOut").canConvertToLong() ? frame.path("usOut").longValue() / 1_000 : fallbackMillis;
        if (PlatformState.isStatus(frame.path("result"))) {
            platform.onStatus(frame.path("result"));
            applyLocks(timeMillis, out);
        } else if (frame.path("result").isArray()) {
            for (JsonNode entry : frame.path("result")) {
                tradesFollowed |= entry.asText().startsWith("trades.");
                define(entry, timeMillis, out);
            }
        }
    }

    /** False while so many of the asset's options are closed or locked that no index should be calculated. */
    public boolean canTrade(String asset) {
        return !stoppedMillis.containsKey(asset);
    }

    /** Whether an instrument trades in this state. The second name is from before 2026. */
    public static boolean isOpen(String state) {
        return state.equals("open") || state.equals("started");
    }

    /** Whether an instrument in this state will never trade again. */
    public static boolean isFinal(String state) {
        return List.of("delivered", "archivized", "terminated").contains(state);
    }

    /** The active option or dated future that an entry of {@code get_instruments} lists; null for anything else. */
    public static @Nullable Instrument listed(JsonNode entry) {
        String kind = entry.path("kind").asText();
        if (!(kind.equals("option") || kind.equals("future"))
                || !entry.path("is_active").asBoolean(true)) {
            return null;
        }
        Instrument named = InstrumentNames.parse(Fields.text(entry, "instrument_name"));
        if (named == null) {
            return null;
        }
        return new Instrument(
                named.name(),
                named.asset(),
                named.kind(),
                entry.hasNonNull("expiration_timestamp")
                        ? Fields.timeMillis(entry, "expiration_timestamp")
                        : named.expiryMillis(),
                entry.hasNonNull("strike") ? Fields.amount(entry, "strike") : named.strike(),
                named.quotedIn(),
                null,
                null);
    }

    /** Drops what is kept for an instrument that has gone. */
    public void forget(String instrument) {
        InstrumentChannels gone = byName.remove(instrument);
        if (gone != null) {
            references.remove(forwardKey(gone.instrument));
            options(gone.instrument.asset()).remove(gone.instrument);
        }
    }

    private void onPush(String channel, JsonNode data, long fallbackMillis, Listener out) {
        String[] parts = channel.split("\\.", -1);
        switch (parts[0]) {
            case "book" -> {
                // Any group but "none" rounds the prices.
                InstrumentChannels channels = parts.length < 5 || parts[2].equals("none") ? channelsOf(data) : null;
                if (channels != null) {
                    channels.onBook(data, out);
                    review(channels, out);
                }
            }
            case "quote", "ticker" -> onTicker(data, false, out);
            case "incremental_ticker" ->
                onTicker(data, data.path("type").asText().equals("change"), out);
            case "trades" -> {
                tradesFollowed = true;
                data.forEach(trade -> onTrade(trade, out));
            }
            case "deribit_price_index" -> onIndex(channel.substring(channel.indexOf('.') + 1), data, out);
            case "instrument" -> onInstrument(channel, data, fallbackMillis, out);
            case PlatformState.CHANNEL -> onPlatform(data, fallbackMillis, out);
            default -> {}
        }
    }

    private void onInstrument(String channel, JsonNode data, long fallbackMillis, Listener out) {
        if (channel.startsWith("instrument.creation.")) {
            String field = data.has("timestamp") ? "timestamp" : "creation_timestamp";
            define(data, data.has(field) ? Fields.timeMillis(data, field) : fallbackMillis, out);
        } else if (channel.startsWith("instrument.state.")) {
            InstrumentChannels known = byName.get(Fields.text(data, "instrument_name"));
            if (known != null) {
                known.onState(Fields.text(data, "state"), Fields.timeMillis(data, "timestamp"), out);
                review(known, out);
            }
        }
    }

    private void onPlatform(JsonNode data, long timeMillis, Listener out) {
        boolean begins = PlatformState.startsMaintenance(data);
        if (begins || PlatformState.endsMaintenance(data)) {
            changeAll(channels -> channels.onMaintenance(begins, timeMillis, out), timeMillis, out);
        }
        platform.onPush(data);
        applyLocks(timeMillis, out);
    }

    private void applyLocks(long timeMillis, Listener out) {
        changeAll(channels -> channels.onLocks(platform, timeMillis, out), timeMillis, out);
    }

    private void changeAll(Consumer<InstrumentChannels> change, long timeMillis, Listener out) {
        for (InstrumentChannels channels : byName.values()) {
            if (channels.instrument.expiryMillis() > timeMillis) {
                change.accept(channels);
                review(channels, out);
            }
        }
    }

    /** Counts an option's state. One that was only listed is left out: a recording may not follow it. */
    private void review(InstrumentChannels channels, Listener out) {
        Instrument instrument = channels.instrument;
        if (instrument.kind() != Instrument.Kind.FUTURE && channels.hasData()) {
            boolean changed = options(instrument.asset()).put(instrument, channels.state());
            review(instrument.asset(), channels.latestMillis(), changed ? channels : null, out);
        }
    }

    /** {@code justShown} has given its book in this frame, and need not give it again. */
    private void review(String asset, long timeMillis, @Nullable InstrumentChannels justShown, Listener out) {
        OptionStates options = options(asset);
        options.expire(timeMillis);
        if (options.canTrade() == canTrade(asset)) {
            return;
        }
        if (canTrade(asset)) {
            stoppedMillis.put(asset, timeMillis);
            out.trading(asset, false, timeMillis);
            return;
        }
        // A snapshot bears the time of its last change, which may lie before the stop.
        long resumedMillis = Math.max(timeMillis, Objects.requireNonNull(stoppedMillis.remove(asset)));
        byName.values().stream()
                .filter(channels -> channels.instrument.asset().equals(asset) && !channels.equals(justShown))
                .forEach(channels -> channels.showAgain(resumedMillis, out));
        out.trading(asset, true, resumedMillis);
    }

    private OptionStates options(String asset) {
        return optionsByAsset.computeIfAbsent(asset, unused -> new OptionStates());
    }

    private void define(JsonNode entry, long timeMillis, Listener out) {
        Instrument instrument = listed(entry);
        if (instrument != null) {
            byName.computeIfAbsent(instrument.name(), name -> new InstrumentChannels(instrument, depth, platform));
            out.tick(instrument.asset(), new Tick.Definition(timeMillis, instrument));
        }
    }

    private void onIndex(String name, JsonNode data, Listener out) {
        Matcher index = USD_INDEX.matcher(name);
        double price = Fields.amount(data, "price");
        if (index.matches() && price > 0) {
            long timeMillis = Fields.timeMillis(data, "timestamp");
            Stamped known = references.get(index.group(1));
            // Even an unchanged index is passed on: it shows that the market is alive.
            if (isNews(index.group(1), timeMillis, price) || (known != null && timeMillis > known.timeMillis())) {
                out.tick(index.group(1), new Tick.Spot(timeMillis, index.group(1), price));
            }
            if (!canTrade(index.group(1))) {
                review(index.group(1), timeMillis, null, out);
            }
        }
    }

    private void onTicker(JsonNode data, boolean partial, Listener out) {
        String name = Fields.text(data, "instrument_name");
        InstrumentChannels channels = channelsOf(data);
        Matcher prefix = ASSET.matcher(name);
        if ((channels == null && !InstrumentNames.isUnused(name)) || !prefix.matches()) {
            return;
        }
        String asset = prefix.group(1).toLowerCase(Locale.ROOT);
        long timeMillis = Fields.timeMillis(data, "timestamp");
        double spot = Fields.amount(data, "index_price");
        if (isNews(asset, timeMillis, spot)) {
            out.tick(asset, new Tick.Spot(timeMillis, asset, spot));
        }
        if (channels != null) {
            double forward = Fields.amount(data, "underlying_price");
            if (isNews(forwardKey(channels.instrument), timeMillis, forward)) {
                out.tick(asset, new Tick.Forward(timeMillis, asset, channels.instrument.expiryMillis(), forward));
            }
            channels.onTicker(data, partial, tradesFollowed, out);
            review(channels, out);
        }
    }

    /** Hundreds of tickers repeat each spot and forward, some of them late. */
    private boolean isNews(String key, long timeMillis, double price) {
        Stamped known = references.get(key);
        if (price == 0 || (known != null && timeMillis < known.timeMillis())) {
            return false;
        }
        references.put(key, new Stamped(timeMillis, price));
        return known == null || known.price() != price;
    }

    private void onTrade(JsonNode trade, Listener out) {
        boolean block = isBlock(trade);
        trade(trade, trade.hasNonNull("combo_id") || trade.hasNonNull("combo_trade_id"), block, out);
        trade.path("legs").forEach(leg -> trade(leg, true, block || isBlock(leg), out));
    }

    private static boolean isBlock(JsonNode trade) {
        return trade.hasNonNull("block_trade_id") || trade.hasNonNull("block_rfq_id");
    }

    private void trade(JsonNode trade, boolean combo, boolean block, Listener out) {
        InstrumentChannels channels = channelsOf(trade);
        if (channels != null && (!combo || isNewLeg(trade))) {
            channels.onTrade(trade, combo, block, out);
        }
    }

    /** A leg comes once on its own channel and once inside the combo's trade, in either order. */
    private boolean isNewLeg(JsonNode leg) {
        if (comboLegs.size() > REMEMBERED_COMBO_LEGS) {
            comboLegs.remove(comboLegs.iterator().next());
        }
        return !leg.hasNonNull("trade_id")
                || comboLegs.add(leg.path("instrument_name").asText() + " "
                        + leg.path("trade_id").asText());
    }

    private @Nullable InstrumentChannels channelsOf(JsonNode data) {
        return byName.computeIfAbsent(Fields.text(data, "instrument_name"), name -> {
            Instrument named = InstrumentNames.parse(name);
            return named == null ? null : new InstrumentChannels(named, depth, platform);
        });
    }

    private static String forwardKey(Instrument instrument) {
        return instrument.asset() + " " + instrument.expiryMillis();
    }
}
