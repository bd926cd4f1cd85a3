package io.volgrid.ops.bench;

import io.volgrid.calculators.Methods;
import io.volgrid.ops.harness.LabFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Times {@code replay} of files, against only decompressing them with gzip. */
final class ReplayBench implements Benchmark {
    @Override
    public void run(BenchRun bench) throws IOException {
        CommandRunner runner = new CommandRunner(bench);
        int rounds = bench.size(3, 1);
        Path large = bench.newFolder().resolve("btc.csv.gz");
        List<Path> btc = BenchInputs.days(bench, "btc");
        long rows = BenchInputs.repeat(btc, 10, large);
        Sample gzip = new Sample();
        Sample replay = new Sample();
        for (int round = 0; round < rounds; round++) {
            ProcessBuilder unzip = runner.command(List.of("gzip", "-dc", large.toString()));
            gzip.addValue(runner.seconds(unzip.redirectOutput(ProcessBuilder.Redirect.DISCARD)));
            replay.addValue(replay(runner, "-Xmx256m", List.of(large)));
        }
        bench.report.figure(
                BenchReport.number((double) rows) + " " + BenchInputs.label(bench) + " rows in a 256 MB heap",
                replay,
                "s");
        bench.report.figure("gzip -dc of that file", gzip, "s");
        bench.report.atMost("ratio", replay.ratioTo(gzip), "times", 4);
        for (String asset : bench.isBrief() ? List.of("btc") : List.of("btc", "eth")) {
            List<Path> files = asset.equals("btc") ? btc : BenchInputs.days(bench, asset);
            Sample seconds = new Sample();
            while (seconds.getN() < rounds) {
                seconds.addValue(replay(runner, "-Xmx128m", files));
            }
            bench.report.figure("two days of " + asset + " in a 128 MB heap", seconds, "s");
        }
    }

    private static double replay(CommandRunner runner, String heap, List<Path> files) {
        List<String> arguments = new ArrayList<>(List.of("replay", "--every", "5m", "--format", "csv"));
        files.forEach(file -> arguments.add(file.toString()));
        double seconds = runner.seconds(runner.volgrid(heap, arguments));
        long indices = runner.output()
                .lines()
                .filter(row -> row.contains(",calculated,"))
                .map(row -> row.split(",", -1)[1])
                .distinct()
                .count();
        LabFailure.unless(indices == Methods.defaultNames().size(), "only " + indices + " indices have a value");
        return seconds;
    }
}
