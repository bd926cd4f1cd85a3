package io.volgrid.protocol.binary;

import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A list of ticks that is encoded lazily, when it is stored or sent to another node, and decoded lazily. */
public final class TickBlock {
    private volatile @Nullable List<Tick> ticks;
    private volatile byte @Nullable [] bytes;

    /** The size bound that {@link #split} computed, or -1. */
    private final int countedBytes;

    private TickBlock(@Nullable List<Tick> ticks, byte @Nullable [] bytes, int countedBytes) {
        this.countedBytes = countedBytes;
        this.ticks = ticks;
        this.bytes = bytes;
    }

    /** The list is not copied, so the caller must not change it afterwards. */
    public static TickBlock of(List<Tick> ticks) {
        return new TickBlock(ticks, null, -1);
    }

    static TickBlock ofBytes(byte[] bytes) {
        return new TickBlock(null, bytes, -1);
    }

    /** Splits ticks, in order, into one or more blocks that each encode to about {@code partBytes} at most. */
    public static List<TickBlock> split(List<Tick> ticks, int partBytes) {
        List<TickBlock> parts = new ArrayList<>(1);
        int start = 0;
        int bytes = 0;
        for (int i = 0; i < ticks.size(); i++) {
            int more = maxBytes(ticks.get(i).unpinned());
            if (bytes + more > partBytes && i > start) {
                parts.add(new TickBlock(ticks.subList(start, i), null, bytes));
                start = i;
                bytes = 0;
            }
            bytes += more;
        }
        parts.add(new TickBlock(start == 0 ? ticks : ticks.subList(start, ticks.size()), null, bytes));
        return parts;
    }

    /** An upper bound on a book's size in any encoding. */
    public static int maxBytes(OrderBook book) {
        return 18 * (book.bids().count() + book.asks().count()) + 32;
    }

    public int maxBytes() {
        return countedBytes >= 0
                ? countedBytes
                : ticks().stream().mapToInt(tick -> maxBytes(tick.unpinned())).sum();
    }

    private static int maxBytes(Tick tick) {
        Tick.OnInstrument priced = tick.priced();
        if (priced != null) {
            int rest =
                    tick instanceof Tick.Book update ? maxBytes(update.book()) : tick instanceof Tick.Trade ? 340 : 52;
            return 3 * priced.instrument().length() + rest;
        }
        if (tick instanceof Tick.Spot || tick instanceof Tick.Forward || tick instanceof Tick.Clock) {
            return 72;
        }
        return tick instanceof Tick.Definition ? 800 : TickEncoder.encode(List.of(tick)).length * 4;
    }

    public List<Tick> ticks() {
        List<Tick> known = ticks;
        if (known == null) {
            known = TickDecoder.decode(Objects.requireNonNull(bytes));
            ticks = known;
        }
        return known;
    }

    /** Encodes now, so that the thread that later writes the block has only to copy it. */
    public TickBlock encoded() {
        bytes();
        return this;
    }

    byte[] bytes() {
        byte[] known = bytes;
        if (known == null) {
            known = TickEncoder.encode(Objects.requireNonNull(ticks));
            bytes = known;
        }
        return known;
    }
}
