package io.volgrid.protocol.binary;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ByteWriter} wrote. */
public final class ByteReader {
    private final byte[] bytes;
    private int position;

    public ByteReader(byte[] bytes) {
        this.bytes = bytes;
    }

    public boolean hasMore() {
        return position < bytes.length;
    }

    public int getByte() {
        if (position == bytes.length) {
            throw new StoredFormatException("a stored record is cut short");
        }
        return bytes[position++] & 0xFF;
    }

    public long getUnsigned() {
        long value = 0;
        int shift = 0;
        int next;
        do {
            next = getByte();
            value |= (long) (next & 0x7F) << shift;
            shift += 7;
        } while (next >= 0x80);
        return value;
    }

    public int getCount() {
        return Math.toIntExact(getUnsigned());
    }

    public long getSigned() {
        long folded = getUnsigned();
        return (folded >>> 1) ^ -(folded & 1);
    }

    public double getDouble() {
        long packed = getUnsigned();
        int scale = (int) (packed & ByteWriter.SCALE_RAW);
        if (scale == ByteWriter.SCALE_NAN) {
            return Double.NaN;
        }
        if (scale != ByteWriter.SCALE_RAW) {
            return (double) (packed >>> ByteWriter.SCALE_BITS) / ByteWriter.POWERS_OF_TEN[scale];
        }
        long bits = 0;
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            bits |= (long) getByte() << shift;
        }
        return Double.longBitsToDouble(bits);
    }

    public @Nullable Double getOptionalDouble() {
        double value = getDouble();
        return Double.isNaN(value) ? null : value;
    }

    public String getText() {
        char[] chars = new char[getCount()];
        for (int i = 0; i < chars.length; i++) {
            chars[i] = (char) getUnsigned();
        }
        return new String(chars);
    }

    @Nullable
    String getOptionalText() {
        return getByte() == 0 ? null : getText();
    }

    public <T> List<T> getList(Supplier<T> item) {
        return getItems(getCount(), item);
    }

    /** A list whose count has been read already. */
    public static <T> List<T> getItems(int count, Supplier<T> item) {
        if (count <= 0) {
            return List.of();
        }
        // A damaged count must not allocate a huge list.
        List<T> items = new ArrayList<>(Math.min(count, 1_024));
        while (items.size() < count) {
            items.add(item.get());
        }
        return items;
    }

    public SortedMap<String, Double> getFigures() {
        SortedMap<String, Double> figures = new TreeMap<>();
        for (int left = getCount(); left > 0; left--) {
            figures.put(getText(), getDouble());
        }
        return figures;
    }

    public void requireVersion(String what, int known) {
        int version = getByte();
        if (version != known) {
            throw StoredFormatException.unknown(what + " version " + version);
        }
    }
}
