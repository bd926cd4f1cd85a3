package io.volgrid.ops.push;

import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.text.TickLines;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The hash of a file's ticks for one market, so far. Stored marks hold it, so its recipe must never change. */
final class RunningHash {
    private static final int KEPT_BYTES = 16;

    private final MessageDigest digest = sha256();
    private String source = "";
    private long ticks;
    private long lastTimeMillis;

    /** A tick's line, with its line end. */
    static byte[] lineOf(Tick tick) {
        return (TickLines.write(tick, null) + "\n").getBytes(StandardCharsets.UTF_8);
    }

    static String of(byte[] first, byte[] second) {
        MessageDigest digest = sha256();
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
            return HexFormat.of().formatHex(((MessageDigest) digest.clone()).digest(), 0, KEPT_BYTES);
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }

    PushMark markAfter(String previous, boolean isEnd) {
        return new PushMark(source, previous, hash(), ticks, lastTimeMillis, isEnd);
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
