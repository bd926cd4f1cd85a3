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

/** The resources that a node closes when it stops, in the reverse of the order in which they were added. */
final class Resources implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Resources.class);
    private static final long DRAIN_TIMEOUT_SECONDS = 5;

    private final Deque<AutoCloseable> held = new ArrayDeque<>();

    synchronized <T extends AutoCloseable> T add(T resource) {
        held.push(resource);
        return resource;
    }

    /** A thread pool that rejects work once {@code maxQueued} jobs are waiting. */
    ExecutorService threads(String name, int count, int maxQueued) {
        return drainOnClose(new ThreadPoolExecutor(
                count, count, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(maxQueued), new DaemonThreads(name)));
    }

    ScheduledExecutorService timer(String name) {
        return drainOnClose(Executors.newSingleThreadScheduledExecutor(new DaemonThreads(name)));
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

    private <T extends ExecutorService> T drainOnClose(T threads) {
        add(() -> {
            threads.shutdown();
            if (!threads.awaitTermination(DRAIN_TIMEOUT_SECONDS, TimeUnit.SECONDS)) {
                threads.shutdownNow();
            }
        });
        return threads;
    }
}
