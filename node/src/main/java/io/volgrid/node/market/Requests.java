package io.volgrid.node.market;

import akka.actor.typed.ActorRef;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.ledger.BatchHeader;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.MessageSizes;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Requests to a market, and their replies. Requests hold an {@link ActorRef}, so they cannot be in protocol. */
public final class Requests {
    public static final int MARKS_PER_PAGE = 500;

    private Requests() {}

    /** One part of a batch. Only the last part has the header, and only it gets a reply. */
    public record Append(
            MarketId market,
            String upload,
            int part,
            TickBlock ticks,
            @Nullable BatchHeader header,
            ActorRef<Answer> replyTo)
            implements ToMarket {}

    /**
     * A receipt, or the fields of a refusal if {@code receipt} is null.
     *
     * @param internal stands for {@link Refusal.Kind#INTERNAL}, a kind that a node of release 0.1.0 cannot parse
     */
    public record Answer(
            Grid.@Nullable Receipt receipt,
            Refusal.Kind kind,
            String message,
            int tickIndex,
            @Nullable String field,
            boolean internal)
            implements ClusterMessage {

        static Answer of(Grid.Receipt receipt) {
            return new Answer(receipt, Refusal.Kind.UNAVAILABLE, "", Refusal.NO_TICK, null, false);
        }

        static Answer of(Refusal refusal) {
            boolean internal = refusal.kind() == Refusal.Kind.INTERNAL;
            return new Answer(
                    null,
                    internal ? Refusal.Kind.UNAVAILABLE : refusal.kind(),
                    MessageSizes.shortError(String.valueOf(refusal.getMessage())),
                    refusal.tickIndex(),
                    refusal.field().map(MessageSizes::shortError).orElse(null),
                    internal);
        }

        static Answer unavailable(String why) {
            return of(new Refusal(Refusal.Kind.UNAVAILABLE, why));
        }

        public Grid.Receipt receiptOrThrow() {
            if (receipt == null) {
                throw new Refusal(internal ? Refusal.Kind.INTERNAL : kind, message, tickIndex, field);
            }
            return receipt;
        }
    }

    /** Asks for a page of push marks, in the order of their hashes. */
    public record GetMarks(MarketId market, String afterHash, ActorRef<Marks> replyTo) implements ToMarket {}

    public record Marks(List<PushMark> marks) implements ClusterMessage {}

    public record GetStatus(MarketId market, ActorRef<Status> replyTo) implements ToMarket {}

    /** A {@code stopped} market has not read its log, so only the error in its status is meaningful. */
    public record Status(MarketStatus status, boolean stopped) implements ClusterMessage {
        public MarketStatus statusOrThrow() {
            if (stopped) {
                throw new Refusal(Refusal.Kind.UNAVAILABLE, String.valueOf(status.error()));
            }
            return status;
        }
    }

    /** Stops the entity. The next message starts it again, from the database. */
    public record Stop(MarketId market) implements ToMarket {}
}
