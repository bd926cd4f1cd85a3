package io.volgrid.node.feed.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.feed.connector.Connector;
import io.volgrid.node.feed.connector.ConnectorSettings;
import io.volgrid.protocol.venue.deribit.PlatformState;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tracks whether the venue has locked a market or is in maintenance. A lock that began before the connection is never
 * pushed, so {@code public/status} is requested, and polled for as long as it shows the lock.
 */
final class DeribitStatus {
    static final int SYSTEM_MAINTENANCE = 11051;

    private static final Logger LOG = LoggerFactory.getLogger(DeribitStatus.class);
    private static final int METHOD_NOT_FOUND = -32601;
    private static final int MAX_REFUSALS = 3;
    private static final long NO_REQUEST = -1;

    private final MarketId market;
    private final ConnectorSettings settings;
    private final String priceIndex;
    private final PlatformState platform = new PlatformState();
    private long requestId = NO_REQUEST;
    private long requestedMillis;
    private long pauseMillis;
    private long maintenanceMillis;
    private int refusals;
    private boolean mustPoll = true;
    private boolean supported = true;
    private boolean known;
    private boolean locked;
    private boolean inMaintenance;

    /** A status reply may lag behind a push, so it cannot clear a lock that no status reply has shown yet. */
    private boolean lockOnlyPushed;

    DeribitStatus(Connector connector, String priceIndex) {
        this.priceIndex = priceIndex;
        market = connector.market();
        settings = connector.settings();
    }

    /** A lock survives a reconnect, in case the venue does not answer {@code public/status}. */
    void inheritLock(DeribitStatus previous) {
        locked = previous.locked;
    }

    /** False until the venue has reported whether the market is locked, or the request has been given up. */
    boolean isKnown() {
        return known;
    }

    boolean isSuspended() {
        return inMaintenance || (known && locked);
    }

    /** Whether to request the status now. A connection without {@code platform_state} pushes must keep polling. */
    boolean isDue(long nowMillis, boolean withoutPushes) {
        return supported
                && requestId == NO_REQUEST
                && (mustPoll || inMaintenance || withoutPushes)
                && (pauseMillis == 0 || nowMillis - requestedMillis >= pauseMillis);
    }

    void onRequested(long id, long nowMillis) {
        requestId = id;
        requestedMillis = nowMillis;
        pauseMillis = Math.max(settings.minBackoffMillis(), Math.min(2 * pauseMillis, settings.silenceMillis() / 2));
    }

    boolean isReply(JsonNode frame) {
        return requestId != NO_REQUEST && frame.path("id").asLong(NO_REQUEST) == requestId;
    }

    /** Handles a reply that gives the status or shows that the method is unsupported. False for any other error. */
    boolean onReply(JsonNode reply) {
        requestId = NO_REQUEST;
        JsonNode result = reply.path("result");
        int code = reply.path("error").path("code").asInt();
        if (PlatformState.isStatus(result)) {
            platform.onStatus(result);
            mustPoll = platform.isLocked(priceIndex);
            lockOnlyPushed &= !mustPoll;
            locked = mustPoll || lockOnlyPushed;
            known = true;
            return true;
        }
        if (code == METHOD_NOT_FOUND || !reply.hasNonNull("error")) {
            supported = false;
            proceedWithoutStatus();
            return true;
        }
        if (code != SYSTEM_MAINTENANCE && ++refusals >= MAX_REFUSALS) {
            proceedWithoutStatus();
        }
        return false;
    }

    void onPush(JsonNode data, long nowMillis) {
        if (PlatformState.startsMaintenance(data)) {
            inMaintenance = true;
            maintenanceMillis = nowMillis;
        } else if (PlatformState.endsMaintenance(data)) {
            inMaintenance = false;
        }
        if (data.path("price_index").asText().equals(priceIndex) && data.hasNonNull("locked")) {
            locked = data.path("locked").asBoolean();
            lockOnlyPushed = locked;
            known = true;
        }
    }

    /** The venue may not announce the end of maintenance. Infer it from a change too late to have been in flight. */
    void onBookChange(long nowMillis) {
        if (nowMillis - maintenanceMillis > settings.silenceMillis() / 2) {
            inMaintenance = false;
        }
    }

    /** Gives up an overdue request. Returns true if it is time to reconnect, to see whether maintenance has ended. */
    boolean checkTimeouts(long nowMillis) {
        boolean unanswered = requestId != NO_REQUEST && nowMillis - requestedMillis > settings.silenceMillis();
        if (unanswered) {
            requestId = NO_REQUEST;
            proceedWithoutStatus();
        }
        return inMaintenance && (unanswered || nowMillis - maintenanceMillis > settings.syncTimeoutMillis());
    }

    private void proceedWithoutStatus() {
        if (!known) {
            known = true;
            LOG.warn(
                    "{}: the venue does not answer public/status, so the market is assumed to be {}",
                    market,
                    locked ? "still locked" : "unlocked");
        }
    }
}
