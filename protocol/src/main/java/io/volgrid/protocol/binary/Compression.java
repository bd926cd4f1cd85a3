package io.volgrid.protocol.binary;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/** Deflates a record, unless it is short. A leading byte says which. */
public final class Compression {
    private static final int PLAIN = 0;
    private static final int DEFLATED = 1;
    private static final int MIN_DEFLATED_BYTES = 512;

    private Compression() {}

    public static byte[] pack(byte[] plain) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream(plain.length / 2 + 16);
        if (plain.length < MIN_DEFLATED_BYTES) {
            packed.write(PLAIN);
            packed.writeBytes(plain);
            return packed.toByteArray();
        }
        packed.write(DEFLATED);
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try (OutputStream out = new DeflaterOutputStream(packed, deflater, 8192)) {
            out.write(plain);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
        return packed.toByteArray();
    }

    public static byte[] unpack(byte[] packed) {
        if (packed.length > 0 && packed[0] == PLAIN) {
            return Arrays.copyOfRange(packed, 1, packed.length);
        }
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed, 1, packed.length - 1))) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new StoredFormatException("a stored record is damaged: " + e.getMessage(), e);
        }
    }
}
