package io.volgrid.node.api;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A market as its owner sees it. Times that do not exist yet are {@link Millis#NEVER}.
 *
 * @param clock {@code wall} or {@code ticks}
 * @param closedMillis the time through which the stored log has closed cuts
 * @param publishedMillis the time through which all closed cuts are published; equal to the former when caught up
 * @param ticks how many ticks it has stored in its life
 * @param error why it cannot publish, if so. Its feed then shows as down
 */
public record MarketStatus(
        MarketId market,
        String node,
        String clock,
        Tick.Feed.State feed,
        long closedMillis,
        long publishedMillis,
        long lastDataMillis,
        double spot,
        int instruments,
        long ticks,
        List<String> indices,
        @Nullable String error) {}
