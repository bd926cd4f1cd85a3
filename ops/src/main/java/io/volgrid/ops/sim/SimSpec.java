package io.volgrid.ops.sim;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import java.time.Instant;

/**
 * What to simulate. Equal specs give equal ticks on any machine.
 *
 * @param market a venue whose name ends in {@code cme} quotes options on futures in USD; any other quotes in coin
 * @param options how many are listed at the start. Strikes are added as spot moves and expiries approach
 * @param ticksPerSecond option quotes per second, not counting spot, forwards, futures and a few trades
 * @param stepMillis how often spot and volatility move
 * @param depth levels per side; 1 gives quote ticks, more gives book ticks
 * @param volatility the level that volatility starts at and reverts to, as a fraction
 */
public record SimSpec(
        MarketId market,
        long seed,
        long startMillis,
        int options,
        int ticksPerSecond,
        long stepMillis,
        int depth,
        double volatility) {
    public SimSpec {
        require("options", options, 120, 20_000);
        require("ticks per second", ticksPerSecond, 1, 10_000_000);
        require("the step in milliseconds", stepMillis, 1, Millis.DAY);
        require("depth", depth, 1, 100);
        if (!(volatility >= 0.1 && volatility <= 2)) {
            throw new BadInputException("volatility must be 10% to 200%, not " + 100 * volatility + "%");
        }
        // Instrument names have two digits for the year.
        if (startMillis < Instant.parse("2000-01-01T00:00:00Z").toEpochMilli()
                || startMillis >= Instant.parse("2080-01-01T00:00:00Z").toEpochMilli()) {
            throw new BadInputException(
                    "the start must lie in the years 2000 to 2079, not at " + Millis.iso(startMillis));
        }
        if (!market.asset().matches("[a-z0-9]{1,16}")) {
            throw new BadInputException("a simulated asset must be 1 to 16 letters or digits, not " + market.asset());
        }
    }

    /** 600 options with three levels per side, 200 quotes per second, and a step of one second. */
    public static SimSpec of(MarketId market, long seed, long startMillis) {
        double volatility = Asset.of(market).volatility();
        return new SimSpec(market, seed, startMillis, 600, 200, Millis.SECOND, 3, volatility);
    }

    public SimSpec withOptions(int count) {
        return new SimSpec(market, seed, startMillis, count, ticksPerSecond, stepMillis, depth, volatility);
    }

    public SimSpec withTicksPerSecond(int count) {
        return new SimSpec(market, seed, startMillis, options, count, stepMillis, depth, volatility);
    }

    public SimSpec withStepMillis(long millis) {
        return new SimSpec(market, seed, startMillis, options, ticksPerSecond, millis, depth, volatility);
    }

    public SimSpec withDepth(int levels) {
        return new SimSpec(market, seed, startMillis, options, ticksPerSecond, stepMillis, levels, volatility);
    }

    public SimSpec withVolatility(double fraction) {
        return new SimSpec(market, seed, startMillis, options, ticksPerSecond, stepMillis, depth, fraction);
    }

    boolean onFutures() {
        return market.venue().endsWith("cme");
    }

    private static void require(String what, long number, long min, long max) {
        if (number < min || number > max) {
            throw new BadInputException(what + " must be " + min + " to " + max + ", not " + number);
        }
    }
}
