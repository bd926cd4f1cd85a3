package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.StalledReaders;
import io.volgrid.ops.harness.Timing;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.io.function.Uncheck;

/** Injects one fault into a healthy cluster, then ends it. The caller restarts any node that has exited. */
record FaultInjector(ChaosCluster cluster, Postgres postgres, String database, ChaosLoad load, Random random) {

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
            case STOP_TWO -> stopAllBut(randomOwner());
            case DATABASE_PAUSE ->
                forRandomTime(6_000, () -> postgres.setFrozen(true), () -> postgres.setFrozen(false));
            case NODE_WITHOUT_DATABASE -> lockOut(random.nextBoolean() ? cluster.oldest() : randomOwner());
            case LAGGING_REPLICA -> failOver();
            case DAMAGED_CHECKPOINT -> damageCheckpoint(randomMarket());
            case SLOW_READERS -> readSlowly(randomOwner());
        };
        load.awaitPublication();
        return description;
    }

    private ChaosCluster.Slot randomOwner() {
        return cluster.ownerOf(randomMarket());
    }

    private MarketId randomMarket() {
        return ChaosMarkets.ALL.get(random.nextInt(ChaosMarkets.ALL.size()));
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
            load.awaitPublication();
            cluster.restartUntilFormed();
        }
        return "each node in turn";
    }

    private String joinAndLeave(ChaosCluster.Slot slot) {
        slot.start();
        Timing.awaitSlowly(
                "the new node is given shards", () -> slot.client.seesAllUp(ChaosCluster.SIZE + 1) && slot.hasShards());
        load.awaitPublication();
        slot.process().stop();
        return slot.name + " joins, then leaves";
    }

    private String stopAllBut(ChaosCluster.Slot kept) {
        long startNanos = System.nanoTime();
        Timing.inParallel(cluster.regularSlots().stream()
                .filter(slot -> !slot.name.equals(kept.name))
                .<Runnable>map(slot -> () -> stop(slot))
                .toList());
        return String.format(Locale.ROOT, "all but %s, in %.1f s", kept.name, Timing.secondsSince(startNanos));
    }

    /** The others must down the node, since it cannot serve its shards. */
    private String lockOut(ChaosCluster.Slot slot) {
        boolean sparesLease = random.nextBoolean();
        postgres.lockOut(slot.name, sparesLease);
        Timing.awaitSlowly(slot.name + " is downed", () -> !slot.isRunning());
        load.awaitPublication();
        postgres.letIn(slot.name);
        return slot.name + (sparesLease ? ", but for its lease" : "");
    }

    /** Every node must notice the loss, or be told of it, and exit. */
    private String failOver() {
        int lagMillis = 500 + random.nextInt(3_500);
        load.duringRollback(
                () -> {
                    Path replica = postgres.copy();
                    Timing.pauseMillis(lagMillis);
                    postgres.failOverTo(replica);
                },
                () -> {
                    Timing.awaitSlowly(
                            "every node exits",
                            () -> cluster.regularSlots().stream().noneMatch(ChaosCluster.Slot::isRunning));
                    cluster.restartUntilFormed();
                });
        return String.format(Locale.ROOT, "%.1f s behind", lagMillis / 1e3);
    }

    /** Kills the market's owner, whose successor meets the damage. Then repairs it, so that verify can pass. */
    private String damageCheckpoint(MarketId market) {
        String ofMarket = " market_checkpoint WHERE market = '" + market + "'";
        Timing.awaitSlowly(
                market + " has a checkpoint", () -> Postgres.number(database, "SELECT count(*) FROM" + ofMarket) > 0);
        kill(cluster.ownerOf(market));
        long cutMillis = Postgres.number(database, "SELECT max(cut_ms) FROM" + ofMarket);
        String update =
                "UPDATE market_checkpoint SET state = %s WHERE market = '" + market + "' AND cut_ms = " + cutMillis;
        Postgres.execute(database, update.formatted("'damage'::bytea || state"));
        load.awaitPublication();
        String warning = "the checkpoint of " + market + " at " + Millis.iso(cutMillis) + " cannot be read";
        LabFailure.unless(
                cluster.regularSlots().stream()
                        .anyMatch(slot ->
                                Uncheck.get(() -> Files.readString(slot.log())).contains(warning)),
                "no node warned that " + warning);
        Postgres.execute(database, update.formatted("substring(state FROM length('damage') + 1)"));
        return market.toString();
    }

    /** Many clients stop reading histories and streams, while others ask for history as fast as they can. */
    private String readSlowly(ChaosCluster.Slot slot) {
        String index = "/v1/indices/" + ChaosMarkets.indicesOf(randomMarket()).get(0);
        try (StalledReaders stalled = new StalledReaders()) {
            List<Integer> statuses = new ArrayList<>(stalled.add(slot.client, index + "/history?limit=10000", 100));
            statuses.addAll(stalled.add(slot.client, index + "/stream?after=2020-01-01", 200));
            LabFailure.unless(Set.of(200, 429).containsAll(statuses), "slow readers got " + new TreeSet<>(statuses));
            long endMillis = System.currentTimeMillis() + 3_000;
            Timing.inParallel(Collections.<Runnable>nCopies(16, () -> {
                while (System.currentTimeMillis() < endMillis) {
                    NodeClient.requireAnswerOrRetry(slot.client
                            .fetch(index + "/history?limit=10000&step=750ms", Duration.ofSeconds(30))
                            .orElseThrow(() -> new LabFailure(slot.name + " did not answer a reader")));
                }
            }));
            return slot.name + ", " + Collections.frequency(statuses, 429) + " refused";
        }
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
