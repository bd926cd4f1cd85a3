package io.volgrid.node.feed.deribit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.feed.connector.Connector;
import io.volgrid.node.feed.connector.ConnectorSettings;
import io.volgrid.node.feed.connector.JsonRpc;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.node.feed.connector.Subscriptions;
import io.volgrid.node.feed.connector.TextSocket;
import io.volgrid.node.feed.connector.VenueConnection;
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
 * One connection to Deribit: lists the instruments, subscribes to them and reports the feed's state. Only one listing
 * or subscription request is in flight at a time, so an error without an id belongs to that request.
 */
final class DeribitConnection implements VenueConnection {
    private static final Logger LOG = LoggerFactory.getLogger(DeribitConnection.class);
    private static final int HEARTBEAT_SECONDS = 10;
    private static final int TOO_MANY_REQUESTS = 10028;
    private static final int REQUEST_TOO_LARGE = -32600;
    private static final int INVALID_PARAMETER = -32602;
    private static final int MIN_REQUEST_BYTES = 1_000;
    private static final int MAX_REFUSALS_IN_A_ROW = 5;
    private static final long SWEEP_MILLIS = 250;

    private final Connector connector;
    private final ConnectorSettings settings;
    private final DeribitApi api;
    private final DeribitChannels channels;
    private final Subscriptions subscriptions;
    private final DeribitRoster roster;
    private final DeribitStatus status;
    private final TextSocket socket;
    private final JsonRpc rpc;
    private final long openedMillis = RateLimiter.steadyMillis();

    /** By kind of instrument, when the listing in use was requested. */
    private final Map<String, Long> listedMillis = new HashMap<>();

    private @Nullable Call call;
    private long relistBeforeMillis = openedMillis;
    private long pausedUntilMillis = openedMillis;
    private long answeredMillis = openedMillis;
    private long pushedMillis = openedMillis;
    private long sweptMillis = openedMillis;
    private int refusalsInARow;
    private boolean started;

    /** Lowered when the venue rejects a request as too large. Survives a reconnect. */
    private int maxRequestBytes = 30_000;

    /** True once the first books have arrived. From then on the feed is live whenever the options can trade. */
    private boolean synced;

    private boolean canTrade = true;

    /** Set by a lock or maintenance. Market data is ignored from then on, so only a new connection can go live. */
    private boolean suspended;

    /** A request in flight: a change of subscriptions or, if {@code request} is null, the listing of a kind. */
    private record Call(long id, long sentMillis, String kind, Subscriptions.@Nullable Request request) {}

    DeribitConnection(Connector connector, DeribitApi api) {
        this.connector = connector;
        this.api = api;
        settings = connector.settings();
        channels = new DeribitChannels(connector.market().asset(), api.interval);
        subscriptions = new Subscriptions(settings.minBackoffMillis(), settings.maxBackoffMillis());
        roster = new DeribitRoster(connector, channels, subscriptions, api.depth);
        status = new DeribitStatus(connector, channels.priceIndex());
        socket = new TextSocket(connector, this::onFrame);
        rpc = new JsonRpc(socket);
        if (connector.previous() instanceof DeribitConnection previous) {
            maxRequestBytes = previous.maxRequestBytes;
            status.inheritLock(previous.status);
        }
    }

    @Override
    public void open() {
        socket.open(api.address);
    }

    @Override
    public void close() {
        socket.close();
    }

    @Override
    public void poll() {
        socket.checkSilence(this::ping);
        long nowMillis = RateLimiter.steadyMillis();
        String cause = causeToDrop(nowMillis);
        if (cause != null) {
            connector.drop(cause);
        }
        if (!socket.isOpen()) {
            return;
        }
        if (!started) {
            started = true;
            connector.outbox().addState(Tick.Feed.State.SYNCING);
            rpc.call("public/set_heartbeat", Map.of("interval", HEARTBEAT_SECONDS));
            channels.announcements().forEach(subscriptions::add);
        }
        if (nowMillis - sweptMillis >= SWEEP_MILLIS) {
            sweptMillis = nowMillis;
            roster.sweep(nowMillis);
        }
        if (call == null && nowMillis >= pausedUntilMillis) {
            sendNextRequest(nowMillis);
        }
        if (subscriptions.isAnswered(PlatformState.CHANNEL)
                && status.isDue(nowMillis, !subscriptions.isActive(PlatformState.CHANNEL))) {
            status.onRequested(rpc.call("public/status", Map.of()), nowMillis);
        }
        if (!synced && status.isKnown() && !status.isSuspended() && isInSync(nowMillis)) {
            synced = true;
            connector.markSynced();
            LOG.info("{}: the feed is in sync, with {}", connector.market(), roster.progress());
        }
        reportState();
    }

    /** Runs after every frame, so that "down" is logged in the same cut in which trading stopped. */
    private void reportState() {
        if (!socket.isOpen() || suspended) {
            return;
        }
        if (status.isSuspended()) {
            suspended = true;
            connector.outbox().addState(Tick.Feed.State.DOWN);
            LOG.warn("{}: the venue has locked trading, or begun maintenance", connector.market());
        } else if (synced) {
            if (canTrade != roster.canTrade()) {
                canTrade = roster.canTrade();
                LOG.info("{}: the venue has {} its books", connector.market(), canTrade ? "opened" : "closed");
            }
            connector.outbox().addState(canTrade ? Tick.Feed.State.LIVE : Tick.Feed.State.DOWN);
        }
    }

    private void ping() {
        rpc.call("public/test", Map.of());
    }

    private @Nullable String causeToDrop(long nowMillis) {
        if (status.checkTimeouts(nowMillis)) {
            return "the venue is in maintenance";
        } else if (suspended && !status.isSuspended()) {
            return "trading has resumed, and the books must be rebuilt";
        } else if (call != null && nowMillis - call.sentMillis() > 2 * settings.silenceMillis()) {
            return "a request timed out";
        } else if (refusalsInARow >= MAX_REFUSALS_IN_A_ROW) {
            return "the venue keeps refusing requests";
        } else if (listedMillis.getOrDefault("option", Long.MIN_VALUE) >= openedMillis && !roster.hasOptions()) {
            return "the venue lists no options on " + channels.asset();
        } else if (roster.hasTooManyGaps()) {
            return "too many books missed a change";
        } else if (!suspended && nowMillis - (synced ? pushedMillis : openedMillis) > settings.syncTimeoutMillis()) {
            return synced ? "no market data within sync-timeout" : "sync-timeout passed with only " + roster.progress();
        }
        return null;
    }

    /** True if all snapshots have arrived, or if nearly all have and the wait for the rest has timed out. */
    private boolean isInSync(long nowMillis) {
        if (listedMillis.size() < DeribitChannels.KINDS.size()
                || !roster.hasOptions()
                || !subscriptions.isActive(channels.trades("option"))) {
            return false;
        }
        return roster.isComplete()
                || (roster.isNearlyComplete()
                        && subscriptions.allAnswered()
                        && nowMillis - answeredMillis > settings.silenceMillis() / 2);
    }

    /** The announcements come first: an instrument that opened between the listing and their start would be missed. */
    private void sendNextRequest(long nowMillis) {
        if (channels.announcements().stream().allMatch(subscriptions::isAnswered)) {
            channels.general().forEach(subscriptions::add);
            if (updateListings(nowMillis)) {
                return;
            }
        }
        updateSubscriptions(nowMillis);
    }

    /**
     * Applies any recent cached listing, which may come from another market or an earlier connection, and requests a
     * new listing if one is due. Returns true if it sent a request.
     */
    private boolean updateListings(long nowMillis) {
        String due = null;
        long oldestMillis = Math.max(relistBeforeMillis, nowMillis - api.relistMillis);
        for (String kind : DeribitChannels.KINDS) {
            DeribitApi.Listing cached = api.listings.get(channels.currency() + kind);
            if (cached != null
                    && cached.requestedMillis() >= nowMillis - api.relistMillis
                    && cached.requestedMillis() > listedMillis.getOrDefault(kind, Long.MIN_VALUE)) {
                listedMillis.put(kind, cached.requestedMillis());
                roster.applyListing(kind, cached);
            }
            long requestedMillis = listedMillis.getOrDefault(kind, Long.MIN_VALUE);
            if (requestedMillis < oldestMillis) {
                oldestMillis = requestedMillis;
                due = kind;
            }
        }
        boolean first = oldestMillis == Long.MIN_VALUE;
        if (due == null || !api.tryAcquireListing(first, settings.minBackoffMillis())) {
            return false;
        }
        long id = rpc.call("public/get_instruments", Map.of("currency", channels.currency(), "kind", due));
        call = new Call(id, nowMillis, due, null);
        return true;
    }

    private void updateSubscriptions(long nowMillis) {
        Subscriptions.Request request = subscriptions.next(nowMillis, maxRequestBytes);
        if (request != null && api.subscribeLimiter.tryAcquire()) {
            String method = request.subscribes() ? "public/subscribe" : "public/unsubscribe";
            call = new Call(rpc.call(method, Map.of("channels", request.channels())), nowMillis, "", request);
        }
    }

    private void onFrame(String text) {
        try {
            JsonNode frame = JsonRpc.parse(text);
            switch (frame.path("method").asText()) {
                case "subscription" -> onPush(frame);
                case "heartbeat" -> {
                    if (frame.path("params").path("type").asText().equals("test_request")) {
                        ping();
                    }
                }
                default -> onReply(frame);
            }
        } catch (JsonProcessingException | BadInputException e) {
            // If the frame was a book change, the next change reveals the gap.
            connector.skipFrame(e);
        }
        reportState();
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
        Call pending = call;
        if (failed) {
            connector.counter(Connector.Meter.ERRORS).increment();
            LOG.warn(
                    "{}: the venue answered error {}: {}",
                    connector.market(),
                    code,
                    Spelling.shorten(frame.path("error").path("message").asText()));
        }
        if (code == TOO_MANY_REQUESTS) {
            api.slowDown();
            connector.drop("the venue's rate limit was reached");
        } else if (code == DeribitStatus.SYSTEM_MAINTENANCE && (synced || suspended)) {
            connector.drop("the venue is in maintenance");
        } else if (pending != null && (frame.hasNonNull("id") ? frame.path("id").asLong() == pending.id() : failed)) {
            call = null;
            if (failed || !frame.path("result").isArray()) {
                onRefused(pending, code);
            } else {
                refusalsInARow = 0;
                onAnswered(pending, frame);
            }
        }
    }

    private void onAnswered(Call pending, JsonNode reply) {
        if (pending.request() == null) {
            List<Instrument> instruments = new ArrayList<>();
            reply.path("result").forEach(entry -> addListed(entry, instruments));
            api.listings.put(
                    channels.currency() + pending.kind(), new DeribitApi.Listing(instruments, pending.sentMillis()));
            return;
        }
        Set<String> granted = new HashSet<>();
        reply.path("result").forEach(channel -> granted.add(channel.asText()));
        if (channels.announcements().stream().anyMatch(granted::contains)) {
            // A listing from before now may lack an instrument whose announcement this connection did not get.
            relistBeforeMillis = RateLimiter.steadyMillis();
        }
        if (!subscriptions.allAnswered()) {
            answeredMillis = RateLimiter.steadyMillis();
        }
        subscriptions.onReply(pending.request(), granted, RateLimiter.steadyMillis());
        roster.onSubscribed(reply);
    }

    private void addListed(JsonNode entry, List<Instrument> instruments) {
        try {
            Optional.ofNullable(DeribitDecoder.listed(entry)).ifPresent(instruments::add);
        } catch (BadInputException e) {
            connector.counter(Connector.Meter.ERRORS).increment();
            LOG.warn("{}: skipped a listed instrument: {}", connector.market(), e.getMessage());
        }
    }

    private void onRefused(Call pending, int code) {
        long nowMillis = RateLimiter.steadyMillis();
        Subscriptions.Request request = pending.request();
        if (request != null && code == REQUEST_TOO_LARGE && request.bytes() > MIN_REQUEST_BYTES) {
            maxRequestBytes = Math.max(MIN_REQUEST_BYTES, request.bytes() / 2);
        } else if (request != null && (code == INVALID_PARAMETER || !request.subscribes())) {
            subscriptions.onRejected(request, nowMillis);
            // Most likely options have expired since the listing. Listing again is quicker than bisecting.
            if (!synced) {
                relistBeforeMillis = nowMillis;
            }
        } else {
            pausedUntilMillis =
                    nowMillis + Math.min(settings.maxBackoffMillis(), settings.minBackoffMillis() << refusalsInARow);
            refusalsInARow++;
        }
    }
}
