package io.volgrid.ops.push;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Progress;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The ticks of a push's files, merged by time. They can be read any number of times. */
final class TickSource implements AutoCloseable {
    private final Console console;
    private final FileOptions files;
    private final List<String> paths;
    private final Map<Path, String> spools = new LinkedHashMap<>();
    private int passes;

    /** A tick and its file, counted from 0. {@code place} gives "FILE line N", and is valid until the next row. */
    record Row(int file, Supplier<String> place, MarketId market, Tick tick) {}

    TickSource(Console console, FileOptions files) {
        this.console = console;
        this.files = files;
        paths = new ArrayList<>(files.paths());
    }

    /** Copies input that can be read only once to temporary files: standard input, or {@code <(zcat day.gz)}. */
    void spoolStreams() throws IOException {
        for (int file = 0; file < paths.size(); file++) {
            Path path = Path.of(paths.get(file));
            if (paths.get(file).equals(FileOptions.STANDARD_INPUT)) {
                spool(file, console.in());
            } else if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
                try (InputStream in = new FileInputStream(path.toFile())) {
                    spool(file, in);
                }
            }
        }
    }

    String nameOf(int file) {
        String path = files.paths().get(file);
        return path.equals(FileOptions.STANDARD_INPUT) ? "standard input" : path;
    }

    /** Reads every tick. Only the first pass prints warnings. Bad input throws {@link BadInputException}. */
    void forEach(Consumer<Row> consumer) {
        boolean isFirst = passes++ == 0;
        Consumer<String> warnings = isFirst ? warning -> console.warn(renamed(warning)) : warning -> {};
        Set<MarketId> defaultedMarkets = new TreeSet<>();
        try {
            files.read(
                    paths,
                    console.in(),
                    warnings,
                    new Progress(console.err(), isFirst ? "checking" : "pushing", false),
                    (next, from) -> {
                        if (from.isForAnyMarket()) {
                            defaultedMarkets.add(next.market());
                        }
                        consumer.accept(
                                new Row(from.fileIndex(), () -> renamed(from.place()), next.market(), next.tick()));
                    });
        } catch (BadInputException e) {
            throw new BadInputException(renamed(String.valueOf(e.getMessage())));
        }
        defaultedMarkets.forEach(market -> warnings.accept(
                "the input names no market, so it goes to " + market + "; --venue and --asset choose another"));
    }

    @Override
    public void close() throws IOException {
        for (Path spool : spools.keySet()) {
            Files.deleteIfExists(spool);
        }
    }

    private void spool(int file, InputStream in) throws IOException {
        Path spool = Files.createTempFile("volgrid-push-", null);
        spool.toFile().deleteOnExit();
        spools.put(spool, nameOf(file));
        paths.set(file, spool.toString());
        try (OutputStream out = Files.newOutputStream(spool)) {
            in.transferTo(out);
        }
    }

    /** Replaces each temporary file's path with the name that the user gave. */
    private String renamed(String message) {
        String text = message;
        for (Map.Entry<Path, String> spool : spools.entrySet()) {
            text = text.replace(spool.getKey().toString(), spool.getValue());
        }
        return text;
    }
}
