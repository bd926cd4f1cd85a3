package io.volgrid.node.http;

import io.volgrid.calculators.model.Millis;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A span of history; a step of 0 means every cut. A cursor encodes all three, so a client may send it alone. */
record HistoryQuery(long fromMillis, long toMillis, long stepMillis) {
    private static final long END_OF_TIME_MILLIS =
            Instant.parse("9999-12-31T00:00:00Z").toEpochMilli();
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,15}),(\\d{1,15}),(\\d{1,11})");

    static HistoryQuery of(Call call) {
        HistoryQuery base =
                call.text("cursor").map(HistoryQuery::ofCursor).orElse(new HistoryQuery(0, END_OF_TIME_MILLIS, 0));
        long from = call.timeMillis("from").orElse(0L);
        long to = call.timeMillis("to").orElse(base.toMillis);
        if (from > to) {
            throw Call.badParameter("from", "must not be later than 'to', which is " + Millis.iso(to));
        }
        long step = call.durationMillis("step", 1, Millis.YEAR).orElse(base.stepMillis);
        return new HistoryQuery(Math.max(from, base.fromMillis), to, step);
    }

    private static HistoryQuery ofCursor(String cursor) {
        String plain;
        try {
            plain = new String(Base64.getUrlDecoder().decode(cursor), StandardCharsets.US_ASCII);
        } catch (IllegalArgumentException notBase64) {
            plain = "";
        }
        Matcher parts = CURSOR.matcher(plain);
        if (!parts.matches()) {
            throw Call.badParameter("cursor", "must be the 'next' of an earlier reply, unchanged");
        }
        return new HistoryQuery(
                Long.parseLong(parts.group(1)), Long.parseLong(parts.group(2)), Long.parseLong(parts.group(3)));
    }

    String cursorAt(long nextMillis) {
        String plain = nextMillis + "," + toMillis + "," + stepMillis;
        return Base64.getUrlEncoder().withoutPadding().encodeToString(plain.getBytes(StandardCharsets.US_ASCII));
    }
}
