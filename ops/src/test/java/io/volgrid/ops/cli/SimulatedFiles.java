package io.volgrid.ops.cli;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Small simulated markets as files of tick lines. */
public final class SimulatedFiles {
    public static final long START_MILLIS =
            Instant.parse("2025-03-03T23:59:40Z").toEpochMilli();

    private SimulatedFiles() {}

    /** A market's ticks, one step per second, starting {@code fromSecond} after {@link #START_MILLIS}. */
    public static List<Tick> ticks(String market, int fromSecond, int seconds) {
        Simulator simulator = new Simulator(SimSpec.of(MarketId.parse(market), market.hashCode(), at(fromSecond))
                .withOptions(300)
                .withDepth(1)
                .withTicksPerSecond(20)
                .withStepMillis(Millis.SECOND));
        List<Tick> ticks = new ArrayList<>();
        for (int second = 0; second < seconds; second++) {
            simulator.step(ticks::add);
        }
        ticks.removeIf(tick -> tick instanceof Tick.Supply || tick instanceof Tick.Clock);
        return ticks;
    }

    public static long at(int second) {
        return START_MILLIS + second * Millis.SECOND;
    }

    public static String lines(String market, List<Tick> ticks) {
        return ticks.stream()
                .map(tick -> TickLines.write(tick, MarketId.parse(market)) + "\n")
                .collect(Collectors.joining());
    }

    public static Path write(Path folder, String market, List<Tick> ticks) {
        return save(folder, lines(market, ticks));
    }

    public static Path write(Path folder, String market, int fromSecond, int seconds) {
        return write(folder, market, ticks(market, fromSecond, seconds));
    }

    public static Path save(Path folder, String text) {
        try {
            return Files.writeString(Files.createTempFile(folder, "input", ".txt"), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
