package io.volgrid.ops.bench;

import io.volgrid.ops.harness.LabFailure;

/** Measures one thing and reports it. Throws {@link LabFailure} if volgrid gives a wrong result meanwhile. */
interface Benchmark {
    void run(BenchRun bench) throws Exception;
}
