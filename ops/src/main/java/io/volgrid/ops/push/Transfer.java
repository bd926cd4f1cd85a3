package io.volgrid.ops.push;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.PushMarkText;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The second pass over the files: batches the new ticks by market, and sends a batch while the next is read. */
final class Transfer {
    /** A batch has a push mark per file, and all must fit in one HTTP header. */
    private static final int MAX_FILES_PER_BATCH = 40;

    private static final int MAX_BUFFERED_BYTES = 16 << 20;
    private static final Pattern LINE = Pattern.compile("\\bline (\\d{1,9})[:,]? ?");

    private final TickSource source;
    private final ClusterClient client;
    private final Size size;
    private final LongConsumer onStored;
    private final Map<PushPlan.Key, Cursor> cursors = new HashMap<>();
    private final Map<MarketId, Batch> batches = new TreeMap<>();
    private CompletableFuture<Void> inFlight = CompletableFuture.completedFuture(null);
    private long bufferedBytes;

    /** The maximum size of a batch. */
    record Size(int ticks, long bytes) {}

    /** The push must be planned again: the stored marks have changed, or a batch was too large. */
    static final class Restart extends RuntimeException {

        /** The tick count of the batch that was too large; 0 for a conflict of marks. */
        final int refusedTicks;

        Restart(String message, int refusedTicks) {
            super(message);
            this.refusedTicks = refusedTicks;
        }
    }

    /** How far one part has been read. {@code previous} is the hash in its last push mark. */
    private static final class Cursor {
        final PushPlan.Part part;
        final RunningHash hash = new RunningHash();
        final long storedTicks;
        String previous;

        Cursor(PushPlan.Part part) {
            this.part = part;
            PushMark resume = part.resumeAfter();
            storedTicks = resume == null ? 0 : resume.ticks();
            previous = resume == null ? "" : resume.hash();
        }

        boolean isAtEnd() {
            return hash.ticks() == part.fullHash.ticks();
        }
    }

    private static final class Batch {
        final ByteArrayOutputStream body = new ByteArrayOutputStream();
        final List<String> places = new ArrayList<>();
        final Set<Cursor> cursors = new LinkedHashSet<>();
    }

    Transfer(TickSource source, ClusterClient client, Size size, LongConsumer onStored) {
        this.source = source;
        this.client = client;
        this.size = size;
        this.onStored = onStored;
    }

    void send(PushPlan plan) {
        plan.parts().stream()
                .filter(part -> part.newTicks() > 0)
                .forEach(part -> cursors.put(part.key, new Cursor(part)));
        try {
            if (!cursors.isEmpty()) {
                source.forEach(this::addToBatch);
            }
            for (Cursor cursor : cursors.values()) {
                requireUnchanged(cursor, cursor.isAtEnd());
            }
            List.copyOf(batches.keySet()).forEach(this::flush);
        } finally {
            awaitInFlight();
        }
        for (MarketId market :
                plan.markets().stream().filter(plan::needsClosing).toList()) {
            ClusterClient.Reply reply = post(market, RunningHash.lineOf(new Tick.Clock(plan.lastMillis())), List.of());
            if (reply.status() == 400) {
                throw new BadInputException(withoutLine(reply.detail()))
                        .at(market + " has the ticks, but refused the closing clock tick");
            }
            client.requireOk(reply);
        }
    }

    private void addToBatch(TickSource.Row row) {
        Cursor cursor = cursors.get(new PushPlan.Key(row.file(), row.market()));
        // Rows appended since the first pass are left for the next push.
        if (cursor == null || cursor.isAtEnd()) {
            return;
        }
        byte[] line = RunningHash.lineOf(row.tick());
        if (cursor.hash.ticks() < cursor.storedTicks) {
            cursor.hash.add(row.tick(), line);
            requireUnchanged(
                    cursor,
                    cursor.hash.ticks() < cursor.storedTicks
                            || cursor.hash.hash().equals(cursor.previous));
            return;
        }
        Batch open = batches.get(row.market());
        if (open != null && isFull(open, line)) {
            flush(row.market());
        }
        Batch batch = batches.computeIfAbsent(row.market(), market -> new Batch());
        cursor.hash.add(row.tick(), line);
        batch.body.writeBytes(line);
        batch.places.add(row.place().get());
        batch.cursors.add(cursor);
        bufferedBytes += line.length;
        if (bufferedBytes > MAX_BUFFERED_BYTES) {
            List.copyOf(batches.keySet()).forEach(this::flush);
        }
    }

    private boolean isFull(Batch batch, byte[] nextLine) {
        return batch.places.size() >= size.ticks()
                || batch.body.size() + nextLine.length > size.bytes()
                || batch.cursors.size() >= MAX_FILES_PER_BATCH;
    }

    private void flush(MarketId market) {
        Batch batch = Objects.requireNonNull(batches.remove(market));
        bufferedBytes -= batch.body.size();
        List<PushMark> marks = new ArrayList<>();
        for (Cursor cursor : batch.cursors) {
            PushMark mark = cursor.hash.markAfter(cursor.previous, cursor.isAtEnd());
            cursor.previous = mark.hash();
            marks.add(mark);
        }
        awaitInFlight();
        inFlight = CompletableFuture.runAsync(
                () -> store(market, batch, marks), task -> new Thread(task, "volgrid-push").start());
    }

    private void store(MarketId market, Batch batch, List<PushMark> marks) {
        ClusterClient.Reply reply = post(market, batch.body.toByteArray(), marks);
        if (reply.status() == 409) {
            throw new Restart(reply.detail(), 0);
        } else if (reply.status() == 413 && batch.places.size() > 1) {
            throw new Restart(reply.detail(), batch.places.size());
        } else if (reply.status() == 400 || reply.status() == 413) {
            throw badTick(market, batch, reply.detail());
        }
        onStored.accept(client.requireOk(reply).path("duplicate").asBoolean() ? 0 : batch.places.size());
    }

    private ClusterClient.Reply post(MarketId market, byte[] body, List<PushMark> marks) {
        String marksText = PushMarkText.format(marks);
        Map<String, String> headers = new TreeMap<>();
        headers.put("Idempotency-Key", "push-" + RunningHash.of(marksText.getBytes(StandardCharsets.UTF_8), body));
        if (!marks.isEmpty()) {
            headers.put(PushMarkText.HEADER, marksText);
        }
        return client.post("/v1/markets/" + market + "/ticks", body, headers);
    }

    /** Translates the node's line number, which counts within the batch, to the file and line. */
    private static BadInputException badTick(MarketId market, Batch batch, String detail) {
        Matcher line = LINE.matcher(detail);
        int position = line.find() ? Integer.parseInt(line.group(1)) : 0;
        boolean namesLine = position >= 1 && position <= batch.places.size();
        return namesLine
                ? new BadInputException(market + " refused it: " + withoutLine(detail))
                        .at(batch.places.get(position - 1))
                : new BadInputException(market + " refused the batch that starts here: " + detail)
                        .at(batch.places.get(0));
    }

    private static String withoutLine(String detail) {
        return LINE.matcher(detail).replaceFirst("");
    }

    private void requireUnchanged(Cursor cursor, boolean isUnchanged) {
        if (!isUnchanged) {
            throw new BadInputException(source.nameOf(cursor.part.key.file()) + " changed while it was being pushed");
        }
    }

    private void awaitInFlight() {
        try {
            inFlight.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
