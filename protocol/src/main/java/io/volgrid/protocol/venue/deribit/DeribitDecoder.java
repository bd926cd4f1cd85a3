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
 * Turns the frames of one Deribit connection, in the order received, into ticks. Reads no clock and does no I/O.
 *
 * <p>Sizes are converted to coin. Perpetuals and combos give no ticks of their own. While an instrument has a book with
 * depth, its quotes and tickers do not replace that book. One instrument's ticks never go back in time, but those of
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

    /** Receives the decoder's output. */
    @FunctionalInterface
    public interface Listener {
        /** A tick for the asset's market. The asset is in lower case. */
        void tick(String asset, Tick tick);

        /** A snapshot of the instrument's book has arrived. */
        default void snapshot(String instrument) {}

        /** A change was missed. The book has been emptied, and stays so until the next snapshot. */
        default void gap(String instrument) {}

        /** The asset's options have stopped trading, or have resumed, in which case all open books were resent. */
        default void trading(String asset, boolean canTrade, long timeMillis) {}
    }

    private record Stamped(long timeMillis, double price) {}

    /** A decoder that emits up to {@code depth} levels a side. */
    public DeribitDecoder(int depth) {
        this.depth = depth;
    }

    /**
     * Decodes a notification or a reply. Frames without market data are ignored.
     *
     * @param fallbackMillis the time for a listing, a lock or a maintenance notice that has none
     * @throws io.volgrid.calculators.model.BadInputException if a required field is missing or invalid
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

    /** Whether an instrument trades in this state. Deribit called it "started" before 2026. */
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

    /** Discards the state of an instrument that is no longer listed. */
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
                    updateTrading(channels, out);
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
                updateTrading(known, out);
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
                updateTrading(channels, out);
            }
        }
    }

    /** Counts an option's state, unless it has only been listed: a recording may not subscribe to it. */
    private void updateTrading(InstrumentChannels channels, Listener out) {
        Instrument instrument = channels.instrument;
        if (instrument.kind() != Instrument.Kind.FUTURE && channels.hasData()) {
            boolean changed = options(instrument.asset()).put(instrument, channels.state());
            updateTrading(instrument.asset(), channels.latestMillis(), changed ? channels : null, out);
        }
    }

    /** {@code justEmitted} has already emitted its book for this frame, so it is skipped. */
    private void updateTrading(String asset, long timeMillis, @Nullable InstrumentChannels justEmitted, Listener out) {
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
        // A snapshot has the time of its last change, which may be before trading stopped.
        long resumedMillis = Math.max(timeMillis, Objects.requireNonNull(stoppedMillis.remove(asset)));
        byName.values().stream()
                .filter(channels -> channels.instrument.asset().equals(asset) && !channels.equals(justEmitted))
                .forEach(channels -> channels.emitAgain(resumedMillis, out));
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
            // Emit an unchanged index too: it shows that the market is not silent.
            if (recordIfChanged(index.group(1), timeMillis, price)
                    || (known != null && timeMillis > known.timeMillis())) {
                out.tick(index.group(1), new Tick.Spot(timeMillis, index.group(1), price));
            }
            if (!canTrade(index.group(1))) {
                updateTrading(index.group(1), timeMillis, null, out);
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
        if (recordIfChanged(asset, timeMillis, spot)) {
            out.tick(asset, new Tick.Spot(timeMillis, asset, spot));
        }
        if (channels != null) {
            double forward = Fields.amount(data, "underlying_price");
            if (recordIfChanged(forwardKey(channels.instrument), timeMillis, forward)) {
                out.tick(asset, new Tick.Forward(timeMillis, asset, channels.instrument.expiryMillis(), forward));
            }
            channels.onTicker(data, partial, tradesFollowed, out);
            updateTrading(channels, out);
        }
    }

    /** True if the price is new. Hundreds of tickers repeat each spot and forward, some of them late. */
    private boolean recordIfChanged(String key, long timeMillis, double price) {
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
