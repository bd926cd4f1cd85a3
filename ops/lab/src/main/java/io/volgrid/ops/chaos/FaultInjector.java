package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Does one fault to a healthy fleet, and undoes whatever the fleet cannot undo by restarting nodes. */
final class FaultInjector {
    private final ChaosCluster fleet;
    private final Postgres postgres;
    private final List<MarketId> markets;
    private final Random random;
    private final Runnable awaitPublication;

    FaultInjector(ChaosCluster fleet, Postgres postgres, List<MarketId> markets, long seed, Runnable awaitPublication) {
        this.fleet = fleet;
        this.postgres = postgres;
        this.markets = markets;
        this.awaitPublication = awaitPublication;
        random = new Random(seed);
    }

    /** Returns what was done, once publication has resumed. */
    String inject(Fault fault) {
        String done = switch (fault) {
            case KILL_OLDEST -> kill(fleet.oldest());
            case KILL_MARKET_NODE -> kill(someOwner());
            case KILL_ALL -> killAll();
            case PAUSE -> pause(someOwner());
            case PARTITION -> partition(someOwner());
            case STOP -> stop(random.nextBoolean() ? fleet.oldest() : someOwner());
            case ROLLING_RESTART -> roll();
            case JOIN -> joinAndLeave(fleet.spare());
            case DATABASE_RESTART -> forAWhile(3_000, postgres::stop, postgres::resume);
            case DATABASE_READ_ONLY ->
                forAWhile(5_000, () -> postgres.refuseWrites(true), () -> postgres.refuseWrites(false));
        };
        awaitPublication.run();
        return done;
    }

    private ChaosCluster.Seat someOwner() {
        return fleet.ownerOf(markets.get(random.nextInt(markets.size())));
    }

    private static String kill(ChaosCluster.Seat seat) {
        seat.process().kill();
        return seat.name;
    }

    private static String stop(ChaosCluster.Seat seat) {
        seat.process().stop();
        return seat.name;
    }

    private String killAll() {
        fleet.regulars().forEach(FaultInjector::kill);
        fleet.heal();
        return "all nodes";
    }

    /** Some pauses pass unnoticed; after others the node wakes to find its markets taken. */
    private String pause(ChaosCluster.Seat seat) {
        return seat.name + " " + forAWhile(9_000, () -> seat.freeze(true), () -> seat.freeze(false));
    }

    private String partition(ChaosCluster.Seat seat) {
        return seat.name + " " + forAWhile(14_000, () -> fleet.cutOff(seat), () -> fleet.cutOff(null));
    }

    private String roll() {
        for (ChaosCluster.Seat seat : fleet.regulars()) {
            seat.process().stop();
            awaitPublication.run();
            fleet.heal();
        }
        return "each node in turn";
    }

    private String joinAndLeave(ChaosCluster.Seat seat) {
        seat.start();
        Scratch.await("the new node is given shards", () -> fleet.sees(seat, ChaosCluster.SIZE + 1) && seat.hasShards());
        awaitPublication.run();
        seat.process().stop();
        return seat.name + " joins, then leaves";
    }

    private String forAWhile(int longestMillis, Runnable harm, Runnable mend) {
        int millis = longestMillis / 6 + random.nextInt(longestMillis * 5 / 6);
        harm.run();
        try {
            Scratch.pause(millis);
        } finally {
            mend.run();
        }
        return String.format(Locale.ROOT, "for %.1f s", millis / 1e3);
    }
}
