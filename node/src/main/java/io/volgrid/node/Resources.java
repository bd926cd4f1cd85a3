package io.volgrid.node;

import io.volgrid.node.faults.DaemonThreads;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a node must give back when it stops. Things are closed in the reverse of the order in which they were added. */
final class Resources implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Resources.class);
    private static final long DRAIN_SECONDS = 5;

    private final Deque<AutoCloseable> held = new ArrayDeque<>();

    synchronized <T extends AutoCloseable> T add(T resource) {
        held.push(resource);
        return resource;
    }

    /** Threads that reject work once {@code waiting} jobs are queued. */
    ExecutorService threads(String name, int count, int waiting) {
        return drained(new ThreadPoolExecutor(
                count, count, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(waiting), new DaemonThreads(name)));
    }

    ScheduledExecutorService timer(String name) {
        return drained(Executors.newSingleThreadScheduledExecutor(new DaemonThreads(name)));
    }

    @Override
    public synchronized void close() {
        while (!held.isEmpty()) {
            try {
                held.pop().close();
            } catch (Exception e) {
                LOG.warn("a part of the node did not stop cleanly", e);
            }
        }
    }

    private <T extends ExecutorService> T drained(T threads) {
        add(() -> {
            threads.shutdown();
            if (!threads.awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS)) {
                threads.shutdownNow();
            }
        });
        return threads;
    }
}
