package io.volgrid.ops.bench;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.sim.Simulator;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** The benchmarks' input files: recorded ones with {@code --market-data}, else simulated ones in the same format. */
final class BenchInputs {
    static final String DAYS_FOLDER = "deribit-2023-04";

    private static final String SNAPSHOT = "snapshots/chain-2026-02-05.csv";
    private static final String HEADER = "timestamp,instrument_name,index_price,underlying_price,last_price,bids,asks";
    private static final long POLL_MILLIS = 5 * Millis.MINUTE;
    private static final int BUFFER_BYTES = 1 << 16;

    private BenchInputs() {}

    static String label(BenchRun bench) {
        return bench.marketData().isPresent() ? "recorded" : "simulated";
    }

    /** Two days of an asset's chain, polled every five minutes. */
    static List<Path> days(BenchRun bench, String asset) throws IOException {
        Optional<Path> recorded = bench.marketData();
        if (recorded.isEmpty()) {
            return List.of(simulated(bench, asset, bench.size(576, 3)));
        }
        try (Stream<Path> files = Files.list(recorded.get().resolve(DAYS_FOLDER))) {
            List<Path> found = files.filter(
                            file -> file.getFileName().toString().matches(asset + "-.*\\.csv\\.gz"))
                    .sorted()
                    .toList();
            if (found.isEmpty()) {
                throw new BadInputException("--market-data: there is no " + DAYS_FOLDER + "/" + asset + "-*.csv.gz");
            }
            return found;
        }
    }

    static Path snapshot(BenchRun bench) throws IOException {
        Optional<Path> recorded = bench.marketData();
        return recorded.isPresent() ? recorded.get().resolve(SNAPSHOT) : simulated(bench, "btc", 1);
    }

    /**
     * Writes several copies of the files' rows to one file, and returns its row count. The extra copies are shifted
     * back in time, so that no option has expired in them and the cuts multiply with the rows.
     */
    static long repeat(List<Path> files, int copies, Path target) throws IOException {
        List<String> rows = new ArrayList<>();
        String header = HEADER;
        for (Path file : files) {
            try (BufferedReader in = new BufferedReader(
                    new InputStreamReader(new GZIPInputStream(Files.newInputStream(file)), StandardCharsets.UTF_8))) {
                header = in.readLine();
                in.lines().forEach(rows::add);
            }
        }
        if (rows.isEmpty() || !String.valueOf(header).startsWith("timestamp,")) {
            throw new BadInputException(
                    files.get(0) + " must have rows, and a first column of epoch milliseconds named timestamp");
        }
        long spanMillis = Millis.ceil(timeOf(rows.get(rows.size() - 1)) - timeOf(rows.get(0)) + 1, POLL_MILLIS);
        try (PrintWriter out = gzipWriter(target)) {
            out.append(header).append('\n');
            for (int earlier = copies - 1; earlier >= 0; earlier--) {
                for (String row : rows) {
                    out.print(timeOf(row) - earlier * spanMillis);
                    out.append(row, row.indexOf(','), row.length()).append('\n');
                }
            }
            LabFailure.unless(!out.checkError(), "cannot write " + target);
        }
        return (long) copies * rows.size();
    }

    /** Compresses at gzip's default level. */
    static PrintWriter gzipWriter(Path file) throws IOException {
        return new PrintWriter(new BufferedWriter(
                new OutputStreamWriter(
                        new GZIPOutputStream(Files.newOutputStream(file), BUFFER_BYTES), StandardCharsets.UTF_8),
                BUFFER_BYTES));
    }

    private static long timeOf(String row) {
        return Long.parseLong(row, 0, row.indexOf(','), 10);
    }

    private static Path simulated(BenchRun bench, String asset, int polls) throws IOException {
        Path file = bench.newFolder().resolve(asset + ".csv.gz");
        Simulator simulator =
                new Simulator(TickLoop.spec("sim", asset, TickLoop.START_MILLIS, bench.size(680, 400), 1));
        try (PrintWriter out = gzipWriter(file)) {
            out.append(HEADER).append('\n');
            double spot = 0;
            Map<Long, Double> forwards = new HashMap<>();
            for (int poll = 0; poll < polls; poll++) {
                for (Tick tick : simulator.jumpTo(TickLoop.START_MILLIS + poll * POLL_MILLIS, Millis.YEAR)) {
                    if (tick instanceof Tick.Spot latest) {
                        spot = latest.price();
                    } else if (tick instanceof Tick.Forward forward) {
                        forwards.put(forward.expiryMillis(), forward.price());
                    } else if (tick instanceof Tick.Quote quote) {
                        long expiryMillis = Objects.requireNonNull(InstrumentNames.parse(quote.instrument()))
                                .expiryMillis();
                        out.append(quote.timeMillis() + "," + quote.instrument() + "," + spot + ","
                                + forwards.get(expiryMillis) + ",," + side(quote.bid(), quote.bidSize()) + ","
                                + side(quote.ask(), quote.askSize()) + "\n");
                    }
                }
            }
        }
        return file;
    }

    private static String side(double price, double size) {
        return price == 0 ? "[]" : "\"[[" + BigDecimal.valueOf(price).toPlainString() + "," + size + "]]\"";
    }
}
