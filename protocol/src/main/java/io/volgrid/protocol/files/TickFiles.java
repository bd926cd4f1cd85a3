package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads files as one stream of ticks, each routed to its market. */
public final class TickFiles implements AutoCloseable {
    private final List<String> paths;
    private final ReadOptions options;
    private final List<InputStream> streams = new ArrayList<>();
    private int fileIndex = -1;
    private @Nullable TickLineReader reader;

    private TickFiles(List<String> paths, ReadOptions options) {
        this.paths = paths;
        this.options = options;
    }

    /** Opens the files; {@code -} is standard input. Every fault here and later is a {@link BadInputException}. */
    public static TickFiles open(List<String> paths, ReadOptions options) {
        return new TickFiles(paths, options);
    }

    /** The next tick, or null at the end. A market starts at its first tick's {@link Tick#dueMillis}. */
    public @Nullable MarketTick next() {
        try {
            Tick tick = reader == null ? null : reader.next();
            while (tick == null || reader == null) {
                if (fileIndex + 1 == paths.size()) {
                    return null;
                }
                String path = paths.get(++fileIndex);
                streams.add(path.equals("-") ? options.standardInput() : Files.newInputStream(Path.of(path)));
                reader = TickLines.reader(streams.get(fileIndex), options.limits());
                tick = reader.next();
            }
            MarketId market = reader.market();
            if (market == null) {
                throw BadInputException.inField("market", "is missing").at(place());
            }
            return new MarketTick(market, tick);
        } catch (IOException e) {
            throw new BadInputException(paths.get(fileIndex) + " cannot be read: " + e.getMessage());
        }
    }

    /** The position among the paths of the file that the tick just returned came from. */
    public int fileIndex() {
        return fileIndex;
    }

    /** Where the tick just returned came from: "FILE line N". */
    public String place() {
        return paths.get(fileIndex) + " line " + (reader == null ? 0 : reader.lineNumber());
    }

    /** Whether the tick just returned has its market only for want of any other, as in a rates file read alone. */
    public boolean isForAnyMarket() {
        return false;
    }

    /** How many of {@link #totalBytes} have been read. */
    public long bytesRead() {
        return 0;
    }

    /** The files' size on disk, or 0 where that is not known. */
    public long totalBytes() {
        return 0;
    }

    @Override
    public void close() {
        try {
            for (InputStream stream : streams) {
                stream.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
