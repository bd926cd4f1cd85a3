package io.volgrid.ops.bench;

import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.ops.harness.Timing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Measures how soon the demo serves a value, and its peak resident memory in the first minute. */
final class DemoBench implements Benchmark {
    @Override
    public void run(BenchRun bench) throws IOException {
        CommandRunner runner = new CommandRunner(bench);
        Sample seconds = new Sample();
        for (int left = bench.size(3, 1); left > 0; left--) {
            int port = Scratch.freePort();
            List<String> arguments = new ArrayList<>(List.of("demo", "--port", Integer.toString(port)));
            arguments.addAll(bench.isBrief() ? List.of("--history", "1m") : List.of());
            NodeClient client = NodeClient.onPort(port);
            long startNanos = System.nanoTime();
            Process demo = runner.volgrid("\"-Djava.io.tmpdir=" + bench.newFolder() + "\"", arguments)
                    .start();
            try {
                Timing.awaitSlowly("the demo has a value", () -> {
                    LabFailure.unless(demo.isAlive(), "the demo ended: " + runner.errors());
                    return client.list("/v1/indices", "indices").stream()
                            .anyMatch(value -> value.path("status").asText().equals("calculated"));
                });
                seconds.addValue(Timing.secondsSince(startNanos));
                if (left == 1) {
                    bench.report.figure("start to the first value over HTTP", seconds, "s");
                    bench.report.atMost("  the slowest", seconds.getMax(), "s", 10);
                    Timing.pauseMillis(bench.loadMillis(60_000, 0));
                    CommandRunner.peakResidentMegabytes(demo.pid())
                            .ifPresent(peak -> bench.report.atMost("most resident memory", peak, "MB", 512));
                }
            } finally {
                demo.destroyForcibly().onExit().join();
            }
        }
    }
}
