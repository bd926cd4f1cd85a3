package io.volgrid.node.feed.deribit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.node.feed.connector.Subscriptions;
import io.volgrid.protocol.venue.deribit.DeribitDecoder;
import io.volgrid.protocol.venue.deribit.PlatformState;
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
    private static final int MIN_REQUEST_BYTES = 1_000;
    private static final int MAX_REFUSALS_IN_A_ROW = 5;
    private static final long TIDY_MILLIS = 250;

    private final DeribitConnector connector;
    private final DeribitFeed venue;
    private final DeribitChannels channels;
    private final Subscriptions subscriptions;
    private final DeribitRoster roster;
    private final DeribitStatus status;
    private final RpcSocket socket;
    private final long openedMillis = RateLimiter.steadyMillis();

    /** When the listing in use for each kind was asked for. */
    private final Map<String, Long> listedMillis = new HashMap<>();

    private @Nullable Call call;
    private long relistBeforeMillis = openedMillis;
    private long pausedUntilMillis = openedMillis;
    private long answeredMillis = openedMillis;
    private long pushedMillis = openedMillis;
    private long tidiedMillis = openedMillis;
    private long syncedMillis;
    private int refusalsInARow;
    private boolean greeted;
    private boolean probed;
    private boolean warnedOfFrame;

    /** The first books are all in. From then on the feed is live whenever the options can trade. */
    private boolean synced;

    private boolean canTrade = true;

    /** A lock or a maintenance began. Market data is ignored from then on, so only a new connection can go live. */
    private boolean suspended;

    /** A request in flight: the listing of a kind, or else a change of subscriptions. */
    private record Call(long id, long sentMillis, String kind, Subscriptions.@Nullable Request request) {}

    DeribitSession(DeribitConnector connector) {
        this.connector = connector;
        venue = connector.venue;
        channels = new DeribitChannels(connector.market.asset(), venue.interval);
        subscriptions = new Subscriptions(venue.minBackoffMillis, venue.maxBackoffMillis);
        roster = new DeribitRoster(connector, channels, subscriptions);
        status = new DeribitStatus(connector, channels.priceIndex());
        socket = new RpcSocket(connector, this::onFrame);
    }

    void open() {
        socket.open();
    }

    void close() {
        socket.close();
    }

    long syncedForMillis() {
        return synced ? RateLimiter.steadyMillis() - syncedMillis : 0;
    }

    /** Does whatever is due. The connector calls it many times a second. */
    void turn() {
        long nowMillis = RateLimiter.steadyMillis();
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
        if (subscriptions.isAnswered(PlatformState.CHANNEL)
                && status.isDue(nowMillis, !subscriptions.holds(PlatformState.CHANNEL))) {
            status.onAsked(socket.call("public/status", Map.of()), nowMillis);
        }
        if (!synced && status.isKnown() && !status.isSuspended() && isInSync(nowMillis)) {
            synced = true;
            syncedMillis = nowMillis;
            LOG.info("{}: the feed is in sync, with {}", connector.market, roster.progress());
        }
        reportState();
    }

    /** Runs after every frame, so that "down" falls in the very cut in which trading stopped. */
    private void reportState() {
        if (socket.isClosed() || suspended) {
            return;
        }
        if (status.isSuspended()) {
            suspended = true;
            connector.outbox.addState(Tick.Feed.State.DOWN);
            LOG.warn("{}: the venue has locked trading, or begun maintenance", connector.market);
        } else if (synced) {
            if (canTrade != roster.canTrade()) {
                canTrade = roster.canTrade();
                LOG.info("{}: the venue has {} its books", connector.market, canTrade ? "opened" : "closed");
            }
            connector.outbox.addState(canTrade ? Tick.Feed.State.LIVE : Tick.Feed.State.DOWN);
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
        } else if (status.checkTimeouts(nowMillis)) {
            return "the venue is in maintenance";
        } else if (suspended && !status.isSuspended()) {
            return "trading has resumed, and the books must be rebuilt";
        } else if (call != null && nowMillis - call.sentMillis() > 2 * venue.silenceMillis) {
            return "a request got no answer";
        } else if (refusalsInARow >= MAX_REFUSALS_IN_A_ROW) {
            return "the venue keeps refusing requests";
        } else if (listedMillis.getOrDefault("option", Long.MIN_VALUE) >= openedMillis && !roster.hasOptions()) {
            return "the venue lists no options on " + channels.asset();
        } else if (roster.hasTooManyGaps()) {
            return "too many books missed a change";
        } else if (!suspended && nowMillis - (synced ? pushedMillis : openedMillis) > venue.syncTimeoutMillis) {
            return synced ? "no market data is coming" : "only " + roster.progress() + " came in time";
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
        reportState();
        connector.checkRoom();
    }

    private void onPush(JsonNode frame) {
        pushedMillis = RateLimiter.steadyMillis();
        String channel = frame.path("params").path("channel").asText();
        JsonNode data = frame.path("params").path("data");
        if (channel.equals(PlatformState.CHANNEL)) {
            status.onPush(data, pushedMillis);
        } else if (!suspended) {
            roster.onPush(frame);
        } else if (channel.startsWith("book.") && data.path("type").asText().equals("change")) {
            status.onBookChange(pushedMillis);
        }
    }

    private void onReply(JsonNode frame) {
        if (status.isReply(frame) && status.onReply(frame)) {
            return;
        }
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
        } else if (code == DeribitStatus.SYSTEM_MAINTENANCE && (synced || suspended)) {
            connector.drop("the venue is in maintenance");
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
            answeredMillis = RateLimiter.steadyMillis();
        }
        subscriptions.answered(asked.request(), granted, RateLimiter.steadyMillis());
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
        long nowMillis = RateLimiter.steadyMillis();
        Subscriptions.Request request = asked.request();
        if (request != null && code == REQUEST_TOO_LARGE && request.bytes() > MIN_REQUEST_BYTES) {
            connector.requestBytes = Math.max(MIN_REQUEST_BYTES, request.bytes() / 2);
        } else if (request != null && (code == INVALID_PARAMETER || !request.subscribes())) {
            subscriptions.rejected(request, nowMillis);
            // Most likely an expiry has gone since the listing, and a new one is quicker than halving.
            if (!synced) {
                relistBeforeMillis = nowMillis;
            }
        } else {
            pausedUntilMillis = nowMillis + Math.min(venue.maxBackoffMillis, venue.minBackoffMillis << refusalsInARow);
            refusalsInARow++;
        }
    }
}
