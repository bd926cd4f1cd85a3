package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.state.ExpiryCut;
import io.volgrid.calculators.state.IndexCut;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Upper bounds on the encoded size of messages, which cost far less than encoding them. */
public final class MessageSizes {
    /** Covers the fields of fixed size, with their names, and a few ids. */
    private static final int FIXED_BYTES = 1_000;

    /** A term has at most five findings for each warning rule. */
    private static final int TERM_BYTES = 64_000;

    private static final int MAX_ERROR_LENGTH = 2_000;

    private MessageSizes() {}

    /** Covers every message of this package. Any other is taken to have a fixed size. */
    public static long maxBytes(ClusterMessage.Addressed message) {
        if (message instanceof ToInstrument.Bundle bundle) {
            return FIXED_BYTES + sum(bundle.messages(), BundleCodec::maxBytes);
        } else if (message instanceof ToExpiry.Reports bundle) {
            return sum(bundle.reports(), report -> maxBytes(report.priced()));
        } else if (message instanceof ToExpiry.Task task) {
            return maxBytes(task);
        } else if (message instanceof ToIndex.Task task) {
            return maxBytes(task.cut());
        } else if (message instanceof ToIndex.TermReady) {
            return TERM_BYTES;
        } else if (message instanceof ToExpiry.Seed seed) {
            return FIXED_BYTES + sum(seed.prices(), MessageSizes::maxBytes);
        } else if (message instanceof ToMarket.IndexStored stored && stored.error() != null) {
            return FIXED_BYTES + maxBytes(stored.error());
        }
        return FIXED_BYTES;
    }

    /** One value's share of a {@link Published}. It is always well below a frame. */
    public static int maxBytes(Published.Latest latest) {
        return Math.toIntExact(maxBytes(latest.spec()) + maxBytes(latest.value().reading()));
    }

    /** Shortens the text of an error, which may quote input of any size, for a reply that must fit in one frame. */
    public static String shortError(String text) {
        int half = MAX_ERROR_LENGTH / 2;
        return text.length() <= MAX_ERROR_LENGTH
                ? text
                : withoutHalfPairs(text.substring(0, half) + "..." + text.substring(text.length() - half));
    }

    /** CBOR refuses half of a surrogate pair. */
    private static String withoutHalfPairs(String text) {
        return text.replaceAll("\\p{Cs}", "");
    }

    private static long maxBytes(ToExpiry.Task task) {
        ExpiryCut cut = task.cut();
        long bytes = FIXED_BYTES
                + sum(cut.removed(), MessageSizes::maxBytes)
                + sum(cut.requests(), request -> maxBytes(request.spec()));
        if (task.memories() != null) {
            for (Map.Entry<String, List<Double>> memory : task.memories().entrySet()) {
                bytes += maxBytes(memory.getKey()) + 9L * (1 + memory.getValue().size());
            }
        }
        return bytes;
    }

    private static long maxBytes(IndexCut cut) {
        Tick.LastValue lastValue = cut.lastValue();
        return FIXED_BYTES
                + (lastValue == null ? 0 : maxBytes(lastValue.reading()))
                + maxBytes(cut.spec())
                + 9L * cut.candidates().size()
                + sum(cut.facts().members(), MessageSizes::maxBytes);
    }

    private static long maxBytes(ToExpiry.Priced priced) {
        return 200L + BundleCodec.maxBytes(priced.prices());
    }

    private static long maxBytes(Tick.Member member) {
        return 100 + maxBytes(member.index()) + sum(member.warnings(), MessageSizes::maxBytes);
    }

    private static long maxBytes(Reading reading) {
        return FIXED_BYTES
                + 200L * (reading.terms().size() + reading.figures().size())
                + sum(reading.members(), member -> 70 + maxBytes(member.index()))
                + sum(reading.warnings(), MessageSizes::maxBytes);
    }

    private static long maxBytes(Warning warning) {
        return 500 + maxBytes(warning.message());
    }

    private static long maxBytes(IndexSpec spec) {
        long bytes = 500;
        for (Map.Entry<String, String> parameter : spec.parameters().values().entrySet()) {
            bytes += maxBytes(parameter.getKey()) + maxBytes(parameter.getValue());
        }
        return bytes;
    }

    private static long maxBytes(String text) {
        return 5 + 3L * text.length();
    }

    private static <T> long sum(List<T> items, ToLongFunction<T> maxBytes) {
        long bytes = 0;
        for (T item : items) {
            bytes += maxBytes.applyAsLong(item);
        }
        return bytes;
    }
}
