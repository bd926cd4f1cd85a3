package io.volgrid.node.faults;

import org.slf4j.Logger;

/** Wraps a job for a scheduler. Unwrapped, its first exception would cancel all later runs, and in silence. */
public final class PeriodicJob implements Runnable {
    private final FaultLog faults;
    private final Runnable job;

    /** The task names the job in the log, as for {@link FaultLog}. */
    public PeriodicJob(Logger log, String task, Runnable job) {
        faults = new FaultLog(log, task);
        this.job = job;
    }

    @Override
    public void run() {
        try {
            job.run();
            faults.succeeded();
        } catch (Throwable failure) {
            faults.failed(failure);
        }
    }
}
