package io.volgrid.protocol.venue.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** One instrument's order book in the venue's own units, kept up from snapshots and changes. */
final class Ladder {
    private final NavigableMap<Double, Double> bids = new TreeMap<>(Comparator.reverseOrder());
    private final NavigableMap<Double, Double> asks = new TreeMap<>();

    /** Takes levels written as {@code [price, amount]} or {@code [action, price, amount]}. */
    void apply(JsonNode data) {
        apply(bids, data, "bids");
        apply(asks, data, "asks");
    }

    boolean isEmpty() {
        return bids.isEmpty() && asks.isEmpty();
    }

    OrderBook top(int depth, boolean sizedInUsd) {
        return new OrderBook(top(bids, depth, sizedInUsd), top(asks, depth, sizedInUsd));
    }

    static double coins(double amount, double price, boolean sizedInUsd) {
        return sizedInUsd && price > 0 ? amount / price : amount;
    }

    private static void apply(NavigableMap<Double, Double> side, JsonNode data, String field) {
        if (data.hasNonNull(field) && !data.path(field).isArray()) {
            throw BadInputException.inField(field, "must be a list of levels");
        }
        for (JsonNode level : data.path(field)) {
            int first = level.path(0).isTextual() ? 1 : 0;
            double price = Fields.number(level.path(first), field);
            double amount = Fields.number(level.path(first + 1), field);
            if (amount == 0 || "delete".equals(level.path(0).textValue())) {
                side.remove(price);
            } else if (price > 0) {
                side.put(price, amount);
            }
        }
    }

    private static Levels top(NavigableMap<Double, Double> side, int depth, boolean sizedInUsd) {
        double[] levels = new double[2 * Math.min(depth, side.size())];
        Iterator<Map.Entry<Double, Double>> bestFirst = side.entrySet().iterator();
        for (int i = 0; i < levels.length; i += 2) {
            Map.Entry<Double, Double> level = bestFirst.next();
            levels[i] = level.getKey();
            levels[i + 1] = coins(level.getValue(), level.getKey(), sizedInUsd);
        }
        return Levels.of(levels);
    }
}
