package io.volgrid.protocol.files.input;

import io.volgrid.calculators.model.BadInputException;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A path that the user gave, or standard input. */
public final class InputFile {
    public static final String STANDARD_INPUT = "-";

    private final String path;
    private final String name;
    private final ReadOptions options;
    private final long sizeBytes;
    private final AtomicLong bytesRead = new AtomicLong();
    private @Nullable Boolean inOrder;

    public InputFile(String path, String streamName, ReadOptions options) {
        this.path = path;
        name = (path.equals(STANDARD_INPUT) ? streamName : path).replaceAll("\\p{Cc}", "?");
        this.options = options;
        sizeBytes = path.equals(STANDARD_INPUT) ? -1 : sizeOf(path);
    }

    public String name() {
        return name;
    }

    /** False for standard input or a pipe. */
    public boolean canReopen() {
        return sizeBytes >= 0;
    }

    /** Whether the rows are in time order, or null if not yet checked. Kept so that reopening needs no second scan. */
    public @Nullable Boolean inOrder() {
        return inOrder;
    }

    public void setInOrder(boolean value) {
        inOrder = value;
    }

    public long sizeBytes() {
        return Math.max(sizeBytes, 0);
    }

    public long bytesRead() {
        return bytesRead.get();
    }

    /** Opens the text from its start. The bytes read count toward {@link #bytesRead} only if {@code counted}. */
    public TextInput open(boolean counted) throws IOException {
        AtomicLong count = counted ? bytesRead : new AtomicLong();
        count.set(0);
        boolean isStandard = path.equals(STANDARD_INPUT);
        InputStream raw = new FilterInputStream(isStandard ? options.standardInput() : new FileInputStream(path)) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int got = in.read(into, offset, length);
                count.addAndGet(Math.max(got, 0));
                return got;
            }

            @Override
            public void close() throws IOException {
                if (!isStandard) {
                    in.close();
                }
            }
        };
        try {
            return TextInput.of(raw, canReopen());
        } catch (IOException | BadInputException e) {
            raw.close();
            throw e;
        }
    }

    private long sizeOf(String given) {
        try {
            Path file = Path.of(given);
            if (Files.isDirectory(file)) {
                throw new FileFault("this is a folder: name the files in it").at(name());
            }
            if (!Files.isReadable(file)) {
                throw new FileFault(Files.exists(file) ? "no permission to read it" : "no such file").at(name());
            }
            return Files.isRegularFile(file) ? Files.size(file) : -1;
        } catch (IOException | InvalidPathException e) {
            throw new FileFault("cannot be read: " + e.getMessage()).at(name());
        }
    }
}
