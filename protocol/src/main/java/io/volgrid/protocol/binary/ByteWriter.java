package io.volgrid.protocol.binary;

import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes the compact primitives of the stored formats. {@link ByteReader} reads them back. */
public final class ByteWriter {
    static final double[] POWERS_OF_TEN = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    static final int SCALE_BITS = 4;
    static final int SCALE_NAN = 14;
    static final int SCALE_RAW = 15;

    private static final double MAX_DIGITS = 1e13;

    private byte[] bytes;
    private int length;

    public ByteWriter(int capacity) {
        bytes = new byte[Math.max(capacity, 16)];
    }

    public void putByte(int value) {
        if (length == bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * length);
        }
        bytes[length++] = (byte) value;
    }

    public void putUnsigned(long value) {
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            putByte((int) (rest & 0x7F) | 0x80);
            rest >>>= 7;
        }
        putByte((int) rest);
    }

    public void putSigned(long value) {
        putUnsigned((value << 1) ^ (value >> 63));
    }

    /** Writes digits and a scale if they read back to the same bits, as most prices do; else the raw 8 bytes. */
    public void putDouble(double value) {
        if (Double.isNaN(value)) {
            putByte(SCALE_NAN);
            return;
        }
        long bits = Double.doubleToRawLongBits(value);
        for (int scale = 0; scale < POWERS_OF_TEN.length; scale++) {
            long digits = digits(value, scale);
            if (digits >= 0) {
                putUnsigned(digits << SCALE_BITS | scale);
                return;
            }
        }
        putByte(SCALE_RAW);
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            putByte((int) (bits >>> shift));
        }
    }

    /** The whole number that gives exactly this value when divided by the scale's power of ten; -1 if none does. */
    static long digits(double value, int scale) {
        double digits = Math.rint(value * POWERS_OF_TEN[scale]);
        boolean isExact = Double.doubleToRawLongBits(value) >= 0
                && digits <= MAX_DIGITS
                && digits / POWERS_OF_TEN[scale] == value;
        return isExact ? (long) digits : -1;
    }

    /** NaN stands for null. */
    public void putOptionalDouble(@Nullable Double value) {
        putDouble(value == null ? Double.NaN : value);
    }

    /** Writes each char separately, because UTF-8 would change an unpaired surrogate. */
    public void putText(String text) {
        putUnsigned(text.length());
        for (int i = 0; i < text.length(); i++) {
            putUnsigned(text.charAt(i));
        }
    }

    void putOptionalText(@Nullable String text) {
        putByte(text == null ? 0 : 1);
        if (text != null) {
            putText(text);
        }
    }

    public <T> void putList(List<T> items, Consumer<T> each) {
        putUnsigned(items.size());
        items.forEach(each);
    }

    public void putFigures(SortedMap<String, Double> figures) {
        putUnsigned(figures.size());
        figures.forEach((name, figure) -> {
            putText(name);
            putDouble(figure);
        });
    }

    public byte[] toArray() {
        return Arrays.copyOf(bytes, length);
    }
}
