package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Timing;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Injects one fault into a healthy cluster, then ends it. The caller restarts any node that has exited. */
record FaultInjector(
        ChaosCluster cluster, Postgres postgres, List<MarketId> markets, Random random, Runnable awaitPublication) {

    /** Waits until publication has resumed, and returns a description of the fault. */
    String inject(Fault fault) {
        String description = switch (fault) {
            case KILL_OLDEST -> kill(cluster.oldest());
            case KILL_MARKET_NODE -> kill(randomOwner());
            case KILL_ALL -> killAll();
            case PAUSE -> pause(randomOwner());
            case PARTITION -> partition(randomOwner());
            case STOP -> stop(random.nextBoolean() ? cluster.oldest() : randomOwner());
            case ROLLING_RESTART -> rollingRestart();
            case JOIN -> joinAndLeave(cluster.spareSlot());
            case DATABASE_RESTART -> forRandomTime(3_000, postgres::stop, postgres::resume);
            case DATABASE_READ_ONLY ->
                forRandomTime(5_000, () -> postgres.refuseWrites(true), () -> postgres.refuseWrites(false));
        };
        awaitPublication.run();
        return description;
    }

    private ChaosCluster.Slot randomOwner() {
        return cluster.ownerOf(markets.get(random.nextInt(markets.size())));
    }

    private static String kill(ChaosCluster.Slot slot) {
        slot.process().kill();
        return slot.name;
    }

    private static String stop(ChaosCluster.Slot slot) {
        slot.process().stop();
        return slot.name;
    }

    private String killAll() {
        cluster.regularSlots().forEach(FaultInjector::kill);
        cluster.restartUntilFormed();
        return "all nodes";
    }

    /** A short pause goes unnoticed. After a long one, other nodes have taken over the markets. */
    private String pause(ChaosCluster.Slot slot) {
        return slot.name + " " + forRandomTime(9_000, () -> slot.setFrozen(true), () -> slot.setFrozen(false));
    }

    private String partition(ChaosCluster.Slot slot) {
        return slot.name + " " + forRandomTime(14_000, () -> cluster.isolate(slot), () -> cluster.isolate(null));
    }

    private String rollingRestart() {
        for (ChaosCluster.Slot slot : cluster.regularSlots()) {
            slot.process().stop();
            awaitPublication.run();
            cluster.restartUntilFormed();
        }
        return "each node in turn";
    }

    private String joinAndLeave(ChaosCluster.Slot slot) {
        slot.start();
        Timing.awaitSlowly(
                "the new node is given shards",
                () -> cluster.seesAllUp(slot, ChaosCluster.SIZE + 1) && slot.hasShards());
        awaitPublication.run();
        slot.process().stop();
        return slot.name + " joins, then leaves";
    }

    private String forRandomTime(int maxMillis, Runnable begin, Runnable end) {
        int millis = maxMillis / 6 + random.nextInt(maxMillis * 5 / 6);
        begin.run();
        try {
            Timing.pauseMillis(millis);
        } finally {
            end.run();
        }
        return String.format(Locale.ROOT, "for %.1f s", millis / 1e3);
    }
}
