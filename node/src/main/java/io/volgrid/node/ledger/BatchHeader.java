package io.volgrid.node.ledger;

import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a batch carries besides its ticks. It is sent between nodes, so its component names must not change.
 *
 * @param receipt the hashes of the idempotency key and of the body; null if the batch has no key
 * @param searchedSequence the sender searched the log up to this event and did not find the key
 */
public record BatchHeader(MarketEvent.@Nullable Receipt receipt, long searchedSequence, List<PushMark> marks) {
    /** The reply to a batch whose key is already stored. Throws a {@link Refusal} if the bodies differ. */
    public static Grid.Receipt duplicateReceipt(MarketEvent.Receipt stored, MarketEvent.Receipt given) {
        if (!stored.body().equals(given.body())) {
            throw new Refusal(Refusal.Kind.KEY_REUSED, "this Idempotency-Key was used for another body");
        }
        return new Grid.Receipt(stored.ticks(), true);
    }
}
