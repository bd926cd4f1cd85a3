package io.volgrid.node.feed.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.protocol.venue.deribit.PlatformState;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether the venue has locked a market or is in maintenance, as one connection knows it. A lock that began before the
 * connection is never pushed, so {@code public/status} is asked, and asked again for as long as it shows the lock.
 */
final class DeribitStatus {
    static final int SYSTEM_MAINTENANCE = 11051;

    private static final Logger LOG = LoggerFactory.getLogger(DeribitStatus.class);
    private static final int METHOD_NOT_FOUND = -32601;
    private static final int MAX_REFUSALS = 3;
    private static final long NO_REQUEST = -1;

    private final DeribitConnector connector;
    private final String priceIndex;
    private final PlatformState platform = new PlatformState();
    private long requestId = NO_REQUEST;
    private long askedMillis;
    private long pauseMillis;
    private long maintenanceMillis;
    private int refusals;
    private boolean mustAsk = true;
    private boolean supported = true;
    private boolean known;
    private boolean inMaintenance;

    /** The status may lag behind a push, so it cannot lift a lock that it has not yet shown. */
    private boolean lockOnlyPushed;

    DeribitStatus(DeribitConnector connector, String priceIndex) {
        this.connector = connector;
        this.priceIndex = priceIndex;
    }

    /** False until the venue has said whether the market is locked, or it is clear that it will not. */
    boolean isKnown() {
        return known;
    }

    boolean isSuspended() {
        return inMaintenance || (known && connector.locked);
    }

    /** With {@code unpushed}, the connection gets no {@code platform_state} pushes, so it has to keep asking. */
    boolean isDue(long nowMillis, boolean unpushed) {
        return supported
                && requestId == NO_REQUEST
                && (mustAsk || inMaintenance || unpushed)
                && (pauseMillis == 0 || nowMillis - askedMillis >= pauseMillis);
    }

    void onAsked(long id, long nowMillis) {
        requestId = id;
        askedMillis = nowMillis;
        pauseMillis = Math.max(
                connector.venue.minBackoffMillis, Math.min(2 * pauseMillis, connector.venue.silenceMillis / 2));
    }

    boolean isReply(JsonNode frame) {
        return requestId != NO_REQUEST && frame.path("id").asLong(NO_REQUEST) == requestId;
    }

    /** Takes the reply if it gives the status, or says that the venue has no such method. False for any other error. */
    boolean onReply(JsonNode reply) {
        requestId = NO_REQUEST;
        JsonNode result = reply.path("result");
        int code = reply.path("error").path("code").asInt();
        if (PlatformState.isStatus(result)) {
            platform.onStatus(result);
            mustAsk = platform.isLocked(priceIndex);
            lockOnlyPushed &= !mustAsk;
            connector.locked = mustAsk || lockOnlyPushed;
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
            connector.locked = data.path("locked").asBoolean();
            lockOnlyPushed = connector.locked;
            known = true;
        }
    }

    /** The venue announces no end to a break. Books that move, later than those already on their way, show one. */
    void onBookChange(long nowMillis) {
        if (nowMillis - maintenanceMillis > connector.venue.silenceMillis / 2) {
            inMaintenance = false;
        }
    }

    /** Gives up an overdue request. True if a break should now be waited out by trying new connections instead. */
    boolean checkTimeouts(long nowMillis) {
        boolean unanswered = requestId != NO_REQUEST && nowMillis - askedMillis > connector.venue.silenceMillis;
        if (unanswered) {
            requestId = NO_REQUEST;
            proceedWithoutStatus();
        }
        return inMaintenance && (unanswered || nowMillis - maintenanceMillis > connector.venue.syncTimeoutMillis);
    }

    private void proceedWithoutStatus() {
        if (!known) {
            known = true;
            LOG.warn(
                    "{}: the venue does not answer public/status, so the market is taken to be {}",
                    connector.market,
                    connector.locked ? "still locked" : "unlocked");
        }
    }
}
