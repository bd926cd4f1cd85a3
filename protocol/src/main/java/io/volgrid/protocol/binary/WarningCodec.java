package io.volgrid.protocol.binary;

import io.volgrid.calculators.model.Warning;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Warnings in binary. They are always appended after the last byte of a record that release 0.1.0 reads, so that its
 * nodes can run beside newer ones during an upgrade.
 */
public final class WarningCodec {
    private WarningCodec() {}

    public static void write(ByteWriter out, List<Warning> warnings) {
        out.putList(warnings, warning -> {
            out.putText(warning.code());
            out.putText(warning.message());
            out.putOptionalText(warning.instrument());
            putTime(out, warning.expiryMillis());
            out.putOptionalDouble(warning.strike());
            out.putOptionalDouble(warning.points());
            putTime(out, warning.timeMillis());
        });
    }

    public static List<Warning> read(ByteReader in) {
        return in.getList(() -> new Warning(
                in.getText(),
                in.getText(),
                in.getOptionalText(),
                getTime(in),
                in.getOptionalDouble(),
                in.getOptionalDouble(),
                getTime(in)));
    }

    private static void putTime(ByteWriter out, @Nullable Long millis) {
        out.putByte(millis == null ? 0 : 1);
        if (millis != null) {
            out.putSigned(millis);
        }
    }

    private static @Nullable Long getTime(ByteReader in) {
        return in.getByte() == 0 ? null : Long.valueOf(in.getSigned());
    }
}
