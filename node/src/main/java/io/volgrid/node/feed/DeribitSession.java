package io.volgrid.node.feed;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.deribit.DeribitDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection to Deribit: it lists, subscribes, goes live and watches for silence. Only one listing or subscribe is
 * in flight at a time, so an error without an id can be put down to it.
 */
final class DeribitSession {
    private static final Logger LOG = LoggerFactory.getLogger(DeribitSession.class);
    private static final int HEARTBEAT_SECONDS = 10;
    private static final int TOO_MANY_REQUESTS = 10028;
    private static final int REQUEST_TOO_LARGE = -32600;
    private static final int INVALID_PARAMETER = -32602;
    private static final int SMALLEST_REQUEST_BYTES = 1_000;
    private static final int MOST_REFUSALS_IN_A_ROW = 5;
    private static final long TIDY_MILLIS = 250;

    private final DeribitConnector connector;
    private final DeribitFeed venue;
    private final DeribitChannels channels;
    private final Subscriptions subscriptions;
    private final DeribitRoster roster;
    private final RpcSocket socket;
    private final long openedMillis = Pace.steadyMillis();

    /** When the listing in use for each kind was asked for. */
    private final Map<String, Long> listedMillis = new HashMap<>();

    private @Nullable Call call;
    private long relistBeforeMillis = openedMillis;
    private long pausedUntilMillis = openedMillis;
    private long answeredMillis = openedMillis;
    private long pushedMillis = openedMillis;
    private long tidiedMillis = openedMillis;
    private long liveMillis;
    private int refusalsInARow;
    private boolean greeted;
    private boolean probed;
    private boolean live;
    private boolean locked;
    private boolean warnedOfFrame;

    /** A request in flight: the listing of a kind, or else a change of subscriptions. */
    private record Call(long id, long sentMillis, String kind, Subscriptions.@Nullable Request request) {}

    DeribitSession(DeribitConnector connector) {
        this.connector = connector;
        venue = connector.venue;
        channels = new DeribitChannels(connector.market.asset(), venue.interval);
        subscriptions = new Subscriptions(venue.minBackoffMillis, venue.maxBackoffMillis);
        roster = new DeribitRoster(connector, channels, subscriptions);
        socket = new RpcSocket(connector, this::onFrame);
    }

    void open() {
        socket.open();
    }

    void close() {
        socket.close();
    }

    long liveForMillis() {
        return live ? Pace.steadyMillis() - liveMillis : 0;
    }

    /** Does whatever is due. The connector calls it many times a second. */
    void turn() {
        long nowMillis = Pace.steadyMillis();
        String fault = fault(nowMillis);
        if (fault != null) {
            connector.drop(fault);
            return;
        }
        if (!socket.isOpen()) {
            return;
        }
        if (!greeted) {
            greet();
        }
        boolean quiet = socket.quietMillis() > venue.silenceMillis / 2;
        if (quiet && !probed) {
            socket.call("public/test", Map.of());
        }
        probed = quiet;
        if (nowMillis - tidiedMillis >= TIDY_MILLIS) {
            tidiedMillis = nowMillis;
            roster.tidy(nowMillis);
        }
        if (call == null && nowMillis >= pausedUntilMillis && !list(nowMillis)) {
            subscribe(nowMillis);
        }
        if (!live && !locked && isInSync(nowMillis)) {
            live = true;
            liveMillis = nowMillis;
            connector.outbox.addState(Tick.Feed.State.LIVE);
            LOG.info("{}: the feed is live, with {}", connector.market, roster.progress());
        }
    }

    private void greet() {
        greeted = true;
        connector.outbox.addState(Tick.Feed.State.SYNCING);
        socket.call("public/set_heartbeat", Map.of("interval", HEARTBEAT_SECONDS));
        channels.general().forEach(subscriptions::want);
    }

    private @Nullable String fault(long nowMillis) {
        if (socket.quietMillis() > venue.silenceMillis) {
            return "nothing came for " + Durations.format(venue.silenceMillis);
        } else if (call != null && nowMillis - call.sentMillis() > 2 * venue.silenceMillis) {
            return "a request got no answer";
        } else if (refusalsInARow >= MOST_REFUSALS_IN_A_ROW) {
            return "the venue keeps refusing requests";
        } else if (listedMillis.getOrDefault("option", Long.MIN_VALUE) >= openedMillis && !roster.hasOptions()) {
            return "the venue lists no options on " + channels.asset();
        } else if (roster.hasTooManyGaps()) {
            return "too many books missed a change";
        } else if (!locked && nowMillis - (live ? pushedMillis : openedMillis) > venue.syncTimeoutMillis) {
            return live ? "no market data is coming" : "only " + roster.progress() + " came in time";
        }
        return null;
    }

    /** All snapshots are in; or nearly all, and the rest have had their time. */
    private boolean isInSync(long nowMillis) {
        if (listedMillis.size() < DeribitChannels.KINDS.size()
                || !roster.hasOptions()
                || !subscriptions.holds(channels.trades("option"))) {
            return false;
        }
        return roster.isComplete()
                || (roster.isNearlyComplete()
                        && subscriptions.allAnswered()
                        && nowMillis - answeredMillis > venue.silenceMillis / 2);
    }

    /**
     * Takes up a recent listing, which may be another market's or an earlier connection's, and asks for a new one when
     * that is due. True if a request went out.
     */
    private boolean list(long nowMillis) {
        String due = null;
        long oldestMillis = Math.max(relistBeforeMillis, nowMillis - venue.relistMillis);
        for (String kind : DeribitChannels.KINDS) {
            DeribitFeed.Listing known = venue.listings.get(channels.currency() + kind);
            if (known != null
                    && known.askedMillis() >= nowMillis - venue.relistMillis
                    && known.askedMillis() > listedMillis.getOrDefault(kind, Long.MIN_VALUE)) {
                listedMillis.put(kind, known.askedMillis());
                roster.match(kind, known);
            }
            long askedMillis = listedMillis.getOrDefault(kind, Long.MIN_VALUE);
            if (askedMillis < oldestMillis) {
                oldestMillis = askedMillis;
                due = kind;
            }
        }
        boolean first = oldestMillis == Long.MIN_VALUE;
        if (due == null || !venue.mayList(first)) {
            return false;
        }
        long id = socket.call("public/get_instruments", Map.of("currency", channels.currency(), "kind", due));
        call = new Call(id, nowMillis, due, null);
        return true;
    }

    private void subscribe(long nowMillis) {
        Subscriptions.Request request = subscriptions.next(nowMillis, connector.requestBytes);
        if (request != null && venue.subscribes.tryTake()) {
            String method = request.subscribes() ? "public/subscribe" : "public/unsubscribe";
            call = new Call(socket.call(method, Map.of("channels", request.channels())), nowMillis, "", request);
        }
    }

    private void onFrame(String text) {
        try {
            JsonNode frame = RpcSocket.JSON.readTree(text);
            switch (frame.path("method").asText()) {
                case "subscription" -> onPush(frame);
                case "heartbeat" -> {
                    if (frame.path("params").path("type").asText().equals("test_request")) {
                        socket.call("public/test", Map.of());
                    }
                }
                default -> onReply(frame);
            }
        } catch (JsonProcessingException | BadInputException e) {
            // If it was a book's change, the next one shows the gap.
            connector.count("errors");
            if (!warnedOfFrame) {
                warnedOfFrame = true;
                LOG.warn("{}: skipped a frame: {}", connector.market, Spelling.shorten(String.valueOf(e.getMessage())));
            }
        }
        connector.checkRoom();
    }

    private void onPush(JsonNode frame) {
        pushedMillis = Pace.steadyMillis();
        JsonNode data = frame.path("params").path("data");
        if (frame.path("params").path("channel").asText().equals("platform_state")) {
            if (data.path("price_index").asText().equals(channels.priceIndex())) {
                onLock(data.path("locked").asBoolean());
            }
        } else if (!locked) {
            roster.onPush(frame);
        }
    }

    private void onLock(boolean nowLocked) {
        if (nowLocked) {
            locked = true;
            connector.outbox.addState(Tick.Feed.State.DOWN);
            LOG.warn("{}: the venue has locked trading", connector.market);
        } else if (locked) {
            connector.drop("trading is unlocked, and the books must be rebuilt");
        }
    }

    private void onReply(JsonNode frame) {
        boolean failed = frame.hasNonNull("error");
        int code = frame.path("error").path("code").asInt();
        Call asked = call;
        if (failed) {
            connector.count("errors");
            LOG.warn(
                    "{}: the venue answered error {}: {}",
                    connector.market,
                    code,
                    Spelling.shorten(frame.path("error").path("message").asText()));
        }
        if (code == TOO_MANY_REQUESTS) {
            venue.slowDown();
            connector.drop("the venue's rate limit was reached");
        } else if (asked != null && (frame.hasNonNull("id") ? frame.path("id").asLong() == asked.id() : failed)) {
            call = null;
            if (failed || !frame.path("result").isArray()) {
                onRefused(asked, code);
            } else {
                refusalsInARow = 0;
                onAnswered(asked, frame);
            }
        }
    }

    private void onAnswered(Call asked, JsonNode reply) {
        if (asked.request() == null) {
            List<Instrument> instruments = new ArrayList<>();
            reply.path("result").forEach(entry -> addListed(entry, instruments));
            venue.listings.put(
                    channels.currency() + asked.kind(), new DeribitFeed.Listing(instruments, asked.sentMillis()));
            return;
        }
        Set<String> granted = new HashSet<>();
        reply.path("result").forEach(channel -> granted.add(channel.asText()));
        if (!subscriptions.allAnswered()) {
            answeredMillis = Pace.steadyMillis();
        }
        subscriptions.answered(asked.request(), granted, Pace.steadyMillis());
        roster.onSubscribed(reply);
    }

    private void addListed(JsonNode entry, List<Instrument> instruments) {
        try {
            Optional.ofNullable(DeribitDecoder.listed(entry)).ifPresent(instruments::add);
        } catch (BadInputException e) {
            connector.count("errors");
            LOG.warn("{}: skipped a listed instrument: {}", connector.market, e.getMessage());
        }
    }

    private void onRefused(Call asked, int code) {
        long nowMillis = Pace.steadyMillis();
        Subscriptions.Request request = asked.request();
        if (request != null && code == REQUEST_TOO_LARGE && request.bytes() > SMALLEST_REQUEST_BYTES) {
            connector.requestBytes = Math.max(SMALLEST_REQUEST_BYTES, request.bytes() / 2);
        } else if (request != null && (code == INVALID_PARAMETER || !request.subscribes())) {
            subscriptions.rejected(request, nowMillis);
            // Most likely an expiry has gone since the listing, and a new one is quicker than halving.
            if (!live) {
                relistBeforeMillis = nowMillis;
            }
        } else {
            pausedUntilMillis = nowMillis + Math.min(venue.maxBackoffMillis, venue.minBackoffMillis << refusalsInARow);
            refusalsInARow++;
        }
    }
}
