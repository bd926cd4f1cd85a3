package io.volgrid.protocol.stored;

import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.PushMark;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state that a market needs to accept more ticks, as of one event.
 *
 * @param configured the settings that a node was last started with, as they apply to this market
 * @param instruments each known instrument's expiry
 * @param openTicks how many ticks have arrived since a cut last closed
 * @param forgottenSequence the latest event whose receipt has been dropped from {@code receipts}
 * @param settings the log's latest settings, which a posted tick may have set. Release 0.1.0 neither reads nor writes
 *     this field, so it may be null for a market that has settings
 */
public record LedgerSnapshot(
        long sequence,
        MarketEvent.@Nullable Owned owner,
        @Nullable MarketSettings configured,
        Times times,
        long entries,
        long ticks,
        long openTicks,
        Map<String, Long> instruments,
        List<Remembered> receipts,
        long forgottenSequence,
        List<PushMark> marks,
        @Nullable MarketSettings settings) {
    /**
     * The log's position in time.
     *
     * @param stepMillis a divisor of every interval that may be in force
     * @param laterStepMillis replaces {@code stepMillis} once cuts are closed through {@code switchMillis}
     */
    public record Times(
            long closedMillis,
            long latestMillis,
            long stepMillis,
            long laterStepMillis,
            long switchMillis,
            long longestIntervalMillis) {
        static final Times NONE = new Times(Millis.NEVER, Millis.NEVER, 0, 0, Millis.NEVER, 0);
    }

    public record Remembered(long sequence, MarketEvent.Receipt receipt) {}

    public static final LedgerSnapshot EMPTY =
            new LedgerSnapshot(0, null, null, Times.NONE, 0, 0, 0, Map.of(), List.of(), 0, List.of(), null);
}
