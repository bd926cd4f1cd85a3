package io.volgrid.node.feed.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.feed.connector.Connector;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.node.feed.connector.Subscriptions;
import io.volgrid.protocol.venue.deribit.DeribitDecoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The instruments that one connection follows, and which of them still lack a first book or ticker. */
final class DeribitRoster implements DeribitDecoder.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(DeribitRoster.class);

    /** One book in this many may be missing from a live market, so that one faulty instrument cannot stop it. */
    private static final int BOOKS_PER_MISSING_BOOK = 20;

    private static final int MIN_GAPS_TO_RECONNECT = 10;

    private final Connector connector;
    private final DeribitChannels channels;
    private final Subscriptions subscriptions;
    private final DeribitDecoder decoder;
    private final Map<String, Followed> followed = new HashMap<>();
    private final Set<String> withoutTicker = new HashSet<>();
    private final Set<String> gapped = new HashSet<>();

    /** By instrument, when the wait for its missing book began. */
    private final Map<String, Long> withoutBook = new HashMap<>();

    private long venueMillis = Millis.NEVER;

    private record Followed(Instrument instrument, long sinceMillis) {}

    DeribitRoster(Connector connector, DeribitChannels channels, Subscriptions subscriptions, int depth) {
        this.connector = connector;
        this.channels = channels;
        this.subscriptions = subscriptions;
        decoder = new DeribitDecoder(depth);
    }

    /** Follows the instruments in a listing of options or futures, and drops those that it no longer contains. */
    void applyListing(String kind, DeribitApi.Listing listing) {
        Set<String> listed =
                listing.instruments().stream().map(Instrument::name).collect(Collectors.toSet());
        dropIf(entry -> (entry.instrument().kind() == Instrument.Kind.FUTURE) == kind.equals("future")
                && entry.sinceMillis() <= listing.requestedMillis()
                && !listed.contains(entry.instrument().name()));
        listing.instruments().forEach(this::follow);
    }

    void onPush(JsonNode frame) {
        String channel = frame.path("params").path("channel").asText();
        JsonNode data = frame.path("params").path("data");
        String name = data.path("instrument_name").asText();
        if (channel.startsWith("instrument.creation.")) {
            follow(DeribitDecoder.listed(data));
            return;
        }
        String state =
                channel.startsWith("instrument.state.") ? data.path("state").asText() : "";
        if (DeribitDecoder.isOpen(state)) {
            follow(InstrumentNames.parse(name));
        } else if (channel.startsWith("trades.")) {
            // The channel covers a whole currency: other assets, perpetuals and combos too.
            for (Iterator<JsonNode> trades = data.iterator(); trades.hasNext(); ) {
                if (!followed.containsKey(trades.next().path("instrument_name").asText())) {
                    trades.remove();
                }
            }
        }
        if (name.isEmpty() || followed.containsKey(name)) {
            decoder.decode(frame, 0, this);
        }
        if (channel.startsWith("ticker.")) {
            withoutTicker.remove(name);
        } else if (DeribitDecoder.isFinal(state)) {
            dropIf(entry -> entry.instrument().name().equals(name));
        }
    }

    /** The reply to a subscribe tells the decoder that trades will arrive on their own channel. */
    void onSubscribed(JsonNode reply) {
        decoder.decode(reply, 0, this);
    }

    /** Drops instruments that have expired by the venue's clock, and resubscribes to books that are overdue. */
    void sweep(long nowMillis) {
        dropIf(entry -> entry.instrument().expiryMillis() <= venueMillis);
        withoutBook.replaceAll((name, sinceMillis) -> {
            boolean overdue = nowMillis - sinceMillis > connector.settings().silenceMillis();
            if (overdue) {
                subscriptions.resubscribe(channels.book(name));
            }
            return overdue || !subscriptions.isActive(channels.book(name)) ? nowMillis : sinceMillis;
        });
    }

    boolean hasOptions() {
        return followed.values().stream().anyMatch(entry -> entry.instrument().kind() != Instrument.Kind.FUTURE);
    }

    /** False while so many options are closed that an index would be wrong. */
    boolean canTrade() {
        return decoder.canTrade(channels.asset());
    }

    boolean isComplete() {
        return withoutBook.isEmpty() && withoutTicker.isEmpty();
    }

    boolean isNearlyComplete() {
        return withoutBook.size() <= followed.size() / BOOKS_PER_MISSING_BOOK;
    }

    /** True if so many books have missed a change that a value would be wrong, not just imprecise. */
    boolean hasTooManyGaps() {
        return gapped.size() >= Math.max(MIN_GAPS_TO_RECONNECT, followed.size() / BOOKS_PER_MISSING_BOOK);
    }

    String progress() {
        return (followed.size() - withoutBook.size()) + " of " + followed.size() + " books";
    }

    @Override
    public void tick(String asset, Tick tick) {
        if (asset.equals(channels.asset())) {
            if (tick instanceof Tick.Spot) {
                venueMillis = tick.timeMillis();
            }
            connector.outbox().add(tick);
        }
    }

    @Override
    public void snapshot(String instrument) {
        withoutBook.remove(instrument);
        gapped.remove(instrument);
    }

    @Override
    public void gap(String instrument) {
        LOG.info("{}: missed a change in the book of {}", connector.market(), instrument);
        connector.counter(Connector.Meter.GAPS).increment();
        gapped.add(instrument);
        withoutBook.put(instrument, RateLimiter.steadyMillis());
        subscriptions.resubscribe(channels.book(instrument));
    }

    private void follow(@Nullable Instrument instrument) {
        if (instrument == null
                || !channels.covers(instrument)
                || instrument.expiryMillis() <= venueMillis
                || followed.containsKey(instrument.name())) {
            return;
        }
        String name = instrument.name();
        followed.put(name, new Followed(instrument, RateLimiter.steadyMillis()));
        withoutBook.put(name, RateLimiter.steadyMillis());
        subscriptions.add(channels.book(name));
        withoutTicker.add(name);
        subscriptions.add(channels.ticker(name));
        connector.outbox().addUntimed(new Tick.Definition(0, instrument));
    }

    private void dropIf(Predicate<Followed> isGone) {
        for (Followed gone : followed.values().stream().filter(isGone).toList()) {
            String name = gone.instrument().name();
            followed.remove(name);
            withoutBook.remove(name);
            withoutTicker.remove(name);
            gapped.remove(name);
            decoder.forget(name);
            subscriptions.remove(channels.book(name));
            subscriptions.remove(channels.ticker(name));
            if (gone.instrument().expiryMillis() > venueMillis) {
                connector.outbox().addUntimed(new Tick.Book(0, name, OrderBook.EMPTY));
            }
        }
    }
}
