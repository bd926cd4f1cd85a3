package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.files.input.InputFile;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.source.Catalog;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads files as one stream of ticks, each routed to its market. Formats are detected by content. Files are merged by
 * time, with ties in the order of the paths. Every error is a {@link BadInputException} that names its file and line.
 */
public final class TickFiles implements AutoCloseable {
    private final List<FileCursor> files = new ArrayList<>();
    private final PriorityQueue<FileCursor> waiting = new PriorityQueue<>();
    private final Queue<MarketRouter.Routed> ready = new ArrayDeque<>();
    private final MarketRouter router;
    private final RateSpikes spikes;
    private @Nullable FileCursor leader;
    private MarketRouter.@Nullable Routed last;
    private int filesWithPricesLeft;
    private boolean ended;

    private TickFiles(ReadOptions options) {
        router = new MarketRouter(options, ready);
        spikes = new RateSpikes(options.listener());
    }

    /** Opens the files and reads up to the first tick of each; {@code -} is standard input. */
    public static TickFiles open(List<String> paths, ReadOptions options) {
        if (paths.isEmpty() || Collections.frequency(paths, InputFile.STANDARD_INPUT) > 1) {
            throw new BadInputException("name at least one file, and standard input (-) at most once");
        }
        return openAll(paths, "standard input", options);
    }

    /** Opens the options' standard input. Warnings and errors call it by the given name. */
    public static TickFiles openStream(String name, ReadOptions options) {
        return openAll(List.of(InputFile.STANDARD_INPUT), name, options);
    }

    private static TickFiles openAll(List<String> paths, String streamName, ReadOptions options) {
        List<InputFile> inputs = paths.stream()
                .map(path -> new InputFile(path, streamName, options))
                .toList();
        TickFiles opened = new TickFiles(options);
        try {
            opened.start(inputs, options);
            return opened;
        } catch (RuntimeException e) {
            opened.close();
            throw e;
        }
    }

    /** The next tick, or null at the end. A market starts at its first tick's {@code dueMillis()}. */
    public @Nullable MarketTick next() {
        while (ready.isEmpty() && !ended) {
            step();
        }
        MarketRouter.Routed routed = ready.poll();
        if (routed == null) {
            return null;
        }
        last = routed;
        return routed.tick();
    }

    /** The index, among the paths, of the file that held the last tick returned. */
    public int fileIndex() {
        return last == null ? 0 : last.file().index;
    }

    /** The origin of the last tick returned, as "FILE line N". */
    public String place() {
        return last == null ? files.get(0).context.name() : last.file().context.place(last.line());
    }

    /** True if the last tick returned has only a placeholder market, as in a rates file read alone. */
    public boolean isForAnyMarket() {
        return last != null && last.forAnyMarket();
    }

    /** How many of {@link #totalBytes} have been read. */
    public long bytesRead() {
        return files.stream().mapToLong(cursor -> cursor.file.bytesRead()).sum();
    }

    /** The files' size on disk, or 0 where that is not known. */
    public long totalBytes() {
        return files.stream().allMatch(cursor -> cursor.file.canReopen())
                ? files.stream().mapToLong(cursor -> cursor.file.sizeBytes()).sum()
                : 0;
    }

    @Override
    public void close() {
        files.forEach(FileCursor::close);
    }

    private void start(List<InputFile> inputs, ReadOptions options) {
        Catalog catalog = new Catalog();
        for (InputFile file : inputs) {
            files.add(
                    new FileCursor(file, new ReadContext(file.name(), options, catalog), files.size(), inputs.size()));
        }
        boolean areMany = files.size() > FileCursor.MAX_HELD_OPEN;
        // Open all files first, so that every listing is in the catalog before any price is read.
        for (FileCursor file : files) {
            file.open();
            if (areMany) {
                file.suspend();
            }
        }
        boolean anyPrices = files.stream().anyMatch(FileCursor::hasPrices);
        for (FileCursor file : files) {
            if (anyPrices && file.kind() == Source.Kind.LISTING) {
                file.context.entries().clear();
            }
            if (file.advance()) {
                filesWithPricesLeft += file.kind() == Source.Kind.RATES ? 0 : 1;
                waiting.add(file);
                if (areMany) {
                    file.suspend();
                }
            }
        }
        warnOfLateRates();
    }

    private void warnOfLateRates() {
        Optional<FileCursor> first =
                waiting.stream().filter(FileCursor::hasPrices).min(Comparator.naturalOrder());
        for (FileCursor file : files) {
            if (file.kind() == Source.Kind.RATES && first.isPresent() && file.compareTo(first.get()) > 0) {
                file.context.warnOnce("its first rate was published at "
                        + Millis.iso(file.current().tick().timeMillis())
                        + ", and the prices before that get none from it");
            }
        }
    }

    /** Routes the earliest tick. Its file advances only on the next call, so a pipe never delays a tick. */
    private void step() {
        FileCursor file = leader;
        if (file != null && !file.advance()) {
            filesWithPricesLeft -= file.kind() == Source.Kind.RATES ? 0 : 1;
            file = null;
        }
        if (file == null || (!waiting.isEmpty() && waiting.element().compareTo(file) < 0)) {
            if (file != null) {
                waiting.add(file);
            }
            file = waiting.poll();
        }
        leader = file;
        // Stop after the last price: later rates would only extend the series of values.
        if (file == null || (filesWithPricesLeft == 0 && router.hasMarkets())) {
            checkUnusedRates(file);
            end();
        } else if (!file.isSuspended()) {
            spikes.add(file.current(), file.context);
            try {
                router.route(file.current(), file);
            } catch (BadInputException e) {
                file.context.refuse(e, file.current().line());
            }
        }
    }

    /** Reads the remaining rates, which are needed to tell whether the last one used was a spike. */
    private void checkUnusedRates(@Nullable FileCursor first) {
        for (FileCursor file = first; file != null; file = waiting.poll()) {
            spikes.add(file.current(), file.context);
            if (file.advance()) {
                waiting.add(file);
            }
        }
    }

    private void end() {
        ended = true;
        router.end();
        spikes.end();
        files.forEach(file -> file.context.reportCounts());
        if (last == null && ready.isEmpty()) {
            String causes = files.stream()
                    .flatMap(file -> file.context.counts())
                    .distinct()
                    .limit(3)
                    .collect(Collectors.joining("; "));
            throw new BadInputException(
                    (files.size() == 1 ? files.get(0).context.name() + ": there" : "in these files there")
                            + " is no price of an option or a dated future"
                            + (causes.isEmpty() ? "" : " (" + causes + ")"));
        }
    }
}
