package io.volgrid.node.faults;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;

/** Makes threads that do not keep the JVM running, and that log an exception which ends them. */
public final class DaemonThreads implements ThreadFactory {
    private final String name;
    private final AtomicInteger count = new AtomicInteger();

    public DaemonThreads(String name) {
        this.name = name;
    }

    public static Thread start(String name, Runnable job) {
        Thread thread = new DaemonThreads(name).newThread(job);
        thread.start();
        return thread;
    }

    @Override
    public Thread newThread(Runnable job) {
        Thread thread = new Thread(job, "volgrid-" + name + "-" + count.incrementAndGet());
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((ended, failure) ->
                LoggerFactory.getLogger(DaemonThreads.class).error("The thread {} failed", ended.getName(), failure));
        return thread;
    }
}
