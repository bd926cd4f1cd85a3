package io.volgrid.node.faults;

import org.slf4j.Logger;

/** Logs a scheduled job's exceptions. Otherwise the first one would silently cancel all later runs. */
public final class PeriodicJob implements Runnable {
    private final FaultLog faults;
    private final Runnable job;

    /** {@code task} names the job in the log, as for {@link FaultLog}. */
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
