package io.volgrid.protocol.stored;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.protocol.binary.ByteReader;
import io.volgrid.protocol.binary.ByteWriter;
import io.volgrid.protocol.binary.ReadingCodec;
import io.volgrid.protocol.binary.WarningCodec;
import org.jspecify.annotations.Nullable;

/** The part of a stored value that has no column of its own: its interval, terms, figures, members and warnings. */
public final class ValueCodec {
    private static final int VERSION = 1;

    private ValueCodec() {}

    /** A value, with the revision of the rules that gave its warnings: 0 for one that was stored without them. */
    public record Decoded(IndexValue value, int rulesRevision) {}

    public static byte[] detail(IndexValue value, int rulesRevision) {
        ByteWriter out = new ByteWriter(128);
        out.putByte(VERSION);
        out.putUnsigned(value.intervalMillis());
        out.putUnsigned(value.timeMillis() - value.calculatedMillis());
        Reading reading = value.reading();
        ReadingCodec.write(out, reading, value.timeMillis());
        out.putUnsigned(rulesRevision);
        WarningCodec.write(out, reading.warnings());
        return out.toArray();
    }

    /** The value from its columns and its detail. */
    public static Decoded read(
            String index,
            long timeMillis,
            long untilMillis,
            IndexValue.Status status,
            @Nullable Reason reason,
            @Nullable Double raw,
            byte[] detail) {
        ByteReader in = new ByteReader(detail);
        in.requireVersion("a value of", VERSION);
        long intervalMillis = in.getUnsigned();
        long calculatedMillis = timeMillis - in.getUnsigned();
        Reading bare = ReadingCodec.read(in, raw, raw == null ? reason : null, timeMillis);
        boolean hasWarnings = in.hasMore();
        int rulesRevision = hasWarnings ? in.getCount() : 0;
        Reading reading = hasWarnings ? bare.withWarnings(WarningCodec.read(in)) : bare;
        return new Decoded(
                new IndexValue(
                        index, timeMillis, untilMillis, intervalMillis, status, reason, calculatedMillis, reading),
                rulesRevision);
    }
}
