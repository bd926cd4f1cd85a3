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

/** One file's position in the merge. Every error is thrown with the file's name, and the line if there is one. */
final class FileCursor implements AutoCloseable, Comparable<FileCursor> {
    /** With more files than this, each is closed until the merge reaches its first tick. */
    static final int MAX_HELD_OPEN = 8;

    private static final long SORT_MEMORY_BYTES = 24 << 20;
    private static final int SAMPLE_LEVELS = 20_000;
    private static final int SAMPLE_TICKS = 4_000;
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
    private boolean sampleChecked;
    private boolean ended;
    private boolean suspended;

    FileCursor(InputFile file, ReadContext context, int index, int fileCount) {
        this.file = file;
        this.context = context;
        this.index = index;
        this.fileCount = fileCount;
    }

    /** Opens the file and detects its format. Rates and lists of instruments are read whole. */
    Source.Kind open() {
        suspended = false;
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

    /** Closes the file if it can be reopened. The current tick is kept, to order the file in the merge. */
    void suspend() {
        if (file.canReopen() && hasPrices() && source != null) {
            close();
            context.rewind();
            position = 0;
            sampleChecked = false;
            ended = false;
            suspended = true;
        }
    }

    boolean isSuspended() {
        return suspended;
    }

    /** Moves to the next tick, or to the first again after {@link #suspend}. False at the end. */
    boolean advance() {
        if (suspended) {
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
            if (sampleChecked || kind != Source.Kind.PRICES) {
                read();
            } else {
                checkSample();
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

    private void checkSample() {
        sampleChecked = true;
        List<Entry> entries = context.entries();
        int levels = 0;
        while (!ended && entries.size() < SAMPLE_TICKS && levels < SAMPLE_LEVELS) {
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
            // Drop the bad row's ticks, except definitions, which are emitted only once.
            context.entries()
                    .subList(before, context.entries().size())
                    .removeIf(entry -> !(entry.tick() instanceof Tick.Definition));
        }
    }

    private void fail(IOException error) {
        String cause = "cannot be read: " + error.getMessage();
        if (error instanceof EmptyFile) {
            cause = String.valueOf(error.getMessage());
            if (fileCount > 1 && text != null && text.isCompressed()) {
                context.warnOnce(cause);
                ended = true;
                return;
            }
        } else if (error instanceof EOFException) {
            cause = "the gzip archive is cut short";
        } else if (error instanceof ZipException) {
            cause = "the gzip archive is damaged: " + error.getMessage();
        }
        throw new FileFault(cause).at(context.name());
    }
}
