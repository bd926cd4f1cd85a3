package io.volgrid.ops.roll;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.chaos.TickChecksums;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The files of the push, and what the markets must hold afterwards.
 *
 * @param lines how many tick lines the push sends, clocks included
 */
record PushedTicks(List<String> files, SortedMap<MarketId, TickChecksums> markets, long lines, long lastMillis) {
    /** Two markets, so that each build can own one. */
    static PushedTicks simulate(String duration, Path folder) throws IOException {
        Path file = write(folder, "simulate", "--market=sim-btc,sim-eth", "--options=300", "--duration=" + duration);
        return count(List.of(file.toString()), file);
    }

    static PushedTicks read(List<String> files, Path folder) throws IOException {
        if (!files.stream().allMatch(file -> Files.isRegularFile(Path.of(file)) || !Files.exists(Path.of(file)))
                || files.contains("-")) {
            throw new BadInputException("roll reads its input twice, so it needs plain files");
        }
        return count(
                files,
                write(
                        folder,
                        Stream.concat(Stream.of("convert"), files.stream()).toArray(String[]::new)));
    }

    private static Path write(Path folder, String... command) throws IOException {
        Path file = folder.resolve("input.jsonl");
        Path log = Files.writeString(folder.resolve("input.log"), "");
        if (NodeProcess.run(file, log, command) != 0) {
            throw new BadInputException(Files.readString(log).strip().replaceFirst("^volgrid: ", ""));
        }
        return file;
    }

    private static PushedTicks count(List<String> files, Path tickLines) throws IOException {
        SortedMap<MarketId, TickChecksums> markets = new TreeMap<>();
        long lines = 0;
        long lastMillis = 0;
        try (InputStream in = Files.newInputStream(tickLines)) {
            TickLineReader reader = TickLines.reader(in, Limits.DEFAULT);
            for (Tick tick = reader.next(); tick != null; tick = reader.next()) {
                MarketId market = reader.market();
                if (market == null) {
                    throw new BadInputException("the files hold no market's prices");
                }
                markets.computeIfAbsent(market, unused -> new TickChecksums()).add(tick);
                lines++;
                lastMillis = Math.max(lastMillis, tick.timeMillis());
            }
        }
        return new PushedTicks(files, markets, lines, lastMillis);
    }
}
