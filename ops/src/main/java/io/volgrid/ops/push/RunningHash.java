package io.volgrid.ops.push;

import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.binary.Sha256;
import io.volgrid.protocol.text.TickLines;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HexFormat;

/** The hash of a file's ticks for one market so far. Push marks store it, so its calculation must never change. */
final class RunningHash {
    private static final int HASH_BYTES = 16;

    private final MessageDigest digest = Sha256.newDigest();

    /** The hash of the first tick alone, which identifies the file. */
    private String source = "";

    private long ticks;
    private long lastTimeMillis;

    /** A tick's line, with its line end. */
    static byte[] lineOf(Tick tick) {
        return (TickLines.write(tick, null) + "\n").getBytes(StandardCharsets.UTF_8);
    }

    static String of(byte[] first, byte[] second) {
        MessageDigest digest = Sha256.newDigest();
        digest.update(first);
        return HexFormat.of().formatHex(digest.digest(second));
    }

    void add(Tick tick, byte[] line) {
        digest.update(line);
        lastTimeMillis = tick.timeMillis();
        if (++ticks == 1) {
            source = hash();
        }
    }

    long ticks() {
        return ticks;
    }

    String source() {
        return source;
    }

    String hash() {
        try {
            return HexFormat.of().formatHex(((MessageDigest) digest.clone()).digest(), 0, HASH_BYTES);
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }

    PushMark markAfter(String previous, boolean isEnd) {
        return new PushMark(source, previous, hash(), ticks, lastTimeMillis, isEnd);
    }
}
