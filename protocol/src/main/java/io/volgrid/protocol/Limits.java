package io.volgrid.protocol;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import java.util.Map;

/**
 * Limits on input. Input beyond one is refused early, with the limit's name, and nothing of it is stored.
 *
 * @param batchBytes the size of one posted batch, after decompression
 * @param aheadMillis how far a tick's time may be ahead of the machine's clock
 */
public record Limits(
        long batchBytes,
        int batchTicks,
        int lineBytes,
        int jsonDepth,
        int levelsPerSide,
        int instrumentsPerMarket,
        int markets,
        long aheadMillis) {
    public static final Limits DEFAULT = new Limits(16 << 20, 100_000, 1 << 20, 32, 1_000, 20_000, 256, Millis.MINUTE);

    /** The defaults, overridden by the settings under {@code volgrid.limits}. */
    public static Limits from(Config root) {
        Config given = root.hasPath("volgrid.limits") ? root.getConfig("volgrid.limits") : ConfigFactory.empty();
        Map<String, Object> defaults = Map.of(
                "batch-size", DEFAULT.batchBytes,
                "batch-ticks", DEFAULT.batchTicks,
                "line-size", DEFAULT.lineBytes,
                "json-depth", DEFAULT.jsonDepth,
                "levels", DEFAULT.levelsPerSide,
                "instruments", DEFAULT.instrumentsPerMarket,
                "markets", DEFAULT.markets,
                "ahead", DEFAULT.aheadMillis);
        for (String key : given.root().keySet()) {
            if (!defaults.containsKey(key)) {
                throw Spelling.unknown("setting", key, defaults.keySet()).at("volgrid.limits");
            }
        }
        Config limits = given.withFallback(ConfigFactory.parseMap(defaults));
        return new Limits(
                positive("batch-size", limits.getBytes("batch-size")),
                positive("batch-ticks", limits.getLong("batch-ticks")),
                positive("line-size", limits.getBytes("line-size")),
                positive("json-depth", limits.getLong("json-depth")),
                positive("levels", limits.getLong("levels")),
                positive("instruments", limits.getLong("instruments")),
                positive("markets", limits.getLong("markets")),
                limits.getDuration("ahead").toMillis());
    }

    private static int positive(String key, long number) {
        if (number < 1 || number > Integer.MAX_VALUE) {
            throw new BadInputException(
                    "volgrid.limits." + key + " must be 1 to " + Integer.MAX_VALUE + ", not " + number);
        }
        return (int) number;
    }
}
