package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.files.input.EmptyFile;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.InputFile;
import io.volgrid.protocol.files.input.TextInput;
import io.volgrid.protocol.files.source.Entry;
import io.volgrid.protocol.files.source.Opened;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** One file's place in the merge. Every fault leaves it as a refusal that names the file, and the line if any. */
final class FileCursor implements AutoCloseable, Comparable<FileCursor> {
    /** More files than this are not held open: each is opened again when the merge reaches its first tick. */
    static final int MAX_HELD_OPEN = 8;

    private static final long SORT_MEMORY_BYTES = 24 << 20;
    private static final int FIRST_LOOK_LEVELS = 20_000;
    private static final int FIRST_LOOK_TICKS = 4_000;
    private static final Entry NONE = new Entry(new Tick.Clock(0), null, null, 0);

    final InputFile file;
    final ReadContext context;
    final int index;

    private final int fileCount;
    private @Nullable TextInput text;
    private @Nullable Source source;
    private Source.Kind kind = Source.Kind.PRICES;
    private Entry current = NONE;
    private long dueMillis;
    private int position;
    private boolean lookedOver;
    private boolean ended;
    private boolean resting;

    FileCursor(InputFile file, ReadContext context, int index, int fileCount) {
        this.file = file;
        this.context = context;
        this.index = index;
        this.fileCount = fileCount;
    }

    /** Finds the file's format. Rates and lists of instruments are read whole. */
    Source.Kind open() {
        resting = false;
        try {
            text = file.open(true);
            long memoryBytes = SORT_MEMORY_BYTES / Math.min(fileCount, MAX_HELD_OPEN);
            source = Formats.choose(new Opened(file, text, context, memoryBytes));
            kind = source.kind();
        } catch (IOException e) {
            fail(e);
        } catch (BadInputException e) {
            throw e.at(context.place(context.line()));
        }
        return kind;
    }

    Source.Kind kind() {
        return kind;
    }

    boolean hasPrices() {
        return kind == Source.Kind.PRICES || kind == Source.Kind.LIVE_PRICES;
    }

    Entry current() {
        return current;
    }

    /** Closes the file if it can be read again, keeping only its place in the merge. */
    void rest() {
        if (file.canReopen() && hasPrices() && source != null) {
            close();
            context.rewind();
            position = 0;
            lookedOver = false;
            ended = false;
            resting = true;
        }
    }

    boolean isResting() {
        return resting;
    }

    /** Moves to the next tick; after a rest, to the first. False at the end. */
    boolean advance() {
        if (resting) {
            open();
        }
        List<Entry> entries = context.entries();
        while (position == entries.size()) {
            entries.clear();
            position = 0;
            if (ended) {
                close();
                return false;
            }
            if (lookedOver || kind != Source.Kind.PRICES) {
                read();
            } else {
                lookOver();
            }
        }
        current = entries.get(position++);
        dueMillis = current.tick().dueMillis();
        return true;
    }

    @Override
    public int compareTo(FileCursor other) {
        int byTime = Long.compare(dueMillis, other.dueMillis);
        return byTime != 0 ? byTime : Integer.compare(index, other.index);
    }

    @Override
    public void close() {
        try {
            if (text != null) {
                text.close();
            }
            if (source != null) {
                source.close();
            }
        } catch (IOException e) {
            context.warnOnce("could not be closed: " + e.getMessage());
        } finally {
            text = null;
            source = null;
        }
    }

    private void lookOver() {
        lookedOver = true;
        List<Entry> entries = context.entries();
        int levels = 0;
        while (!ended && entries.size() < FIRST_LOOK_TICKS && levels < FIRST_LOOK_LEVELS) {
            int from = entries.size();
            read();
            for (int i = from; i < entries.size(); i++) {
                if (entries.get(i).tick().unpinned() instanceof Tick.Book book) {
                    levels += book.book().bids().count() + book.book().asks().count();
                }
            }
        }
        try {
            CurrencyCheck.check(entries, context);
        } catch (BadInputException e) {
            throw e.at(context.place(context.line()));
        }
    }

    private void read() {
        int before = context.entries().size();
        try {
            ended = source == null || !source.read();
        } catch (IOException e) {
            fail(e);
        } catch (BadInputException e) {
            context.refuse(e, context.line());
            // Nothing of a bad row counts, but an instrument is defined only once.
            context.entries()
                    .subList(before, context.entries().size())
                    .removeIf(entry -> !(entry.tick() instanceof Tick.Definition));
        }
    }

    private void fail(IOException fault) {
        String cause = "cannot be read: " + fault.getMessage();
        if (fault instanceof EmptyFile) {
            cause = String.valueOf(fault.getMessage());
            if (fileCount > 1 && text != null && text.isCompressed()) {
                context.warnOnce(cause);
                ended = true;
                return;
            }
        } else if (fault instanceof EOFException) {
            cause = "the gzip archive is cut short";
        } else if (fault instanceof ZipException) {
            cause = "the gzip archive is damaged: " + fault.getMessage();
        }
        throw new FileFault(cause).at(context.name());
    }
}
