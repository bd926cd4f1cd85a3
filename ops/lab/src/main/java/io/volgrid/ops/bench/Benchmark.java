package io.volgrid.ops.bench;

/** Measures one thing, reports it, and throws a {@link BenchFailure} if the product gave a wrong result on the way. */
interface Benchmark {
    void run(BenchRun bench) throws Exception;
}
