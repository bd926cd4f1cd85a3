package io.volgrid.node.api;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A market as its owner sees it. Times that do not exist yet are {@code Millis.NEVER}.
 *
 * @param clock {@code wall} or {@code ticks}
 * @param closedMillis the time through which the stored log has closed cuts
 * @param publishedMillis the time through which all closed cuts are published, at most {@code closedMillis}
 * @param ticks the total number of ticks that it has ever stored
 * @param error why it cannot publish, or null. While there is an error, {@code feed} is down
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
