package io.volgrid.ops.bench;

import io.volgrid.ops.harness.LabFailure;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link Kernels} under JMH. */
final class KernelsBench implements Benchmark {
    @Override
    public void run(BenchRun bench) {
        // JMH's lock is machine-wide, and would fail one of two builds that run their tests at once.
        System.setProperty("jmh.ignoreLock", "true");
        Sample bvx = micros(bench, "bvxValue");
        Sample finmath = micros(bench, "finmathInversions");
        bench.report.figure("one BVX value from books", bvx, "us");
        bench.report.figure("finmath inverting the same options' prices", finmath, "us");
        bench.report.atLeast("BVX is faster by", finmath.ratioTo(bvx), "times", 1);
        Sample cut = micros(bench, "fiveMethods");
        bench.report.figure("1,000 new books and a cut of five methods", cut, "us");
        bench.report.atMost("  the slowest iteration", cut.getMax() / 1e3, "ms", 5);
    }

    private static Sample micros(BenchRun bench, String kernel) {
        TimeValue iteration = TimeValue.milliseconds(bench.size(500, 10));
        try {
            RunResult result = new Runner(new OptionsBuilder()
                            .include(Pattern.quote(Kernels.class.getName() + "." + kernel))
                            .mode(Mode.AverageTime)
                            .timeUnit(TimeUnit.MICROSECONDS)
                            .forks(bench.size(1, 0))
                            .warmupIterations(bench.size(5, 0))
                            .warmupTime(iteration)
                            .measurementIterations(bench.size(5, 1))
                            .measurementTime(iteration)
                            .shouldFailOnError(true)
                            .verbosity(VerboseMode.SILENT)
                            .build())
                    .runSingle();
            Sample sample = new Sample();
            result.getAggregatedResult()
                    .getIterationResults()
                    .forEach(measured ->
                            sample.addValue(measured.getPrimaryResult().getScore()));
            return sample;
        } catch (RunnerException e) {
            throw new LabFailure("JMH: " + e.getMessage());
        }
    }
}
