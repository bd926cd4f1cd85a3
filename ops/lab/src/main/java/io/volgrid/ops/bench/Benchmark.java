package io.volgrid.ops.bench;

/** Measures one thing and reports it. Throws {@link BenchFailure} if volgrid gives a wrong result meanwhile. */
interface Benchmark {
    void run(BenchRun bench) throws Exception;
}
