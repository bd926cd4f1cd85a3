package io.volgrid.node.entity;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.cluster.BundleCodec;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToInstrument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;

/**
 * Bundles instrument updates by shard and their reports by expiry, because between nodes the overhead of a message far
 * exceeds the cost of its contents. Queued messages are sent when the executor next runs, so bundles grow with the
 * load. Each entity's messages keep their order.
 */
public final class BundlingSender implements EntitySender {
    private record Expiry(MarketId market, long expiryMillis) {}

    private final EntitySender next;
    private final int shards;
    private final Executor threads;
    private Map<Integer, List<ToInstrument>> updates = new HashMap<>();
    private Map<Expiry, List<ToExpiry.Report>> reports = new HashMap<>();

    /** Whether a delivery is scheduled or running. Only one runs at a time, which keeps the order. */
    private boolean delivering;

    public BundlingSender(EntitySender next, int shards, Executor threads) {
        this.next = next;
        this.shards = shards;
        this.threads = threads;
    }

    @Override
    public void send(ClusterMessage.Addressed message) {
        // instanceof is much faster on a class than on an interface.
        if (message instanceof ToInstrument.Update update) {
            queueForInstrument(update);
        } else if (message instanceof ToExpiry.Report report) {
            queueForExpiry(report);
        } else if (message instanceof ToInstrument.Retire retire) {
            queueForInstrument(retire);
        } else {
            next.send(message);
        }
    }

    @Override
    public synchronized void sendAll(List<? extends ClusterMessage.Addressed> messages) {
        messages.forEach(this::send);
    }

    private synchronized void queueForInstrument(ToInstrument message) {
        updates.computeIfAbsent(ClusterMessage.shardOf(message.entityId(), shards), shard -> new ArrayList<>())
                .add(message);
        scheduleDelivery();
    }

    private synchronized void queueForExpiry(ToExpiry.Report report) {
        reports.computeIfAbsent(new Expiry(report.stamp().market(), report.expiryMillis()), expiry -> new ArrayList<>())
                .add(report);
        scheduleDelivery();
    }

    private synchronized void scheduleDelivery() {
        if (!delivering && !(updates.isEmpty() && reports.isEmpty())) {
            delivering = true;
            threads.execute(this::deliver);
        }
    }

    private void deliver() {
        Map<Integer, List<ToInstrument>> dueUpdates;
        Map<Expiry, List<ToExpiry.Report>> dueReports;
        synchronized (this) {
            dueUpdates = updates;
            dueReports = reports;
            updates = new HashMap<>();
            reports = new HashMap<>();
        }
        try {
            for (List<ToExpiry.Report> all : dueReports.values()) {
                MessageParts.split(
                                all,
                                report -> BundleCodec.maxBytes(report.priced().prices()))
                        .forEach(part -> next.send(new ToExpiry.Reports(part)));
            }
            dueUpdates.forEach((shard, all) -> MessageParts.split(all, BundleCodec::maxBytes)
                    .forEach(part -> next.send(new ToInstrument.Bundle(ClusterMessage.relayId(shard), part))));
        } finally {
            synchronized (this) {
                delivering = false;
                scheduleDelivery();
            }
        }
    }
}
