package io.volgrid.ops.demo;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.api.Series;
import io.volgrid.protocol.values.ValueCsv;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Formats the demo's latest values: a row for each market that has a new cut since the last call. */
final class DemoPrinter {
    private static final List<String> METHODS = Methods.defaultNames();
    private static final int ROWS_PER_HEADING = 24;

    private final BiFunction<MarketId, Long, @Nullable Double> trueVolatility;
    private final Map<MarketId, Long> shownMillis = new HashMap<>();
    private int rowsSinceHeading = ROWS_PER_HEADING;

    DemoPrinter(BiFunction<MarketId, Long, @Nullable Double> trueVolatility) {
        this.trueVolatility = trueVolatility;
    }

    String newRows(List<Series> indices) {
        Map<MarketId, List<Series>> markets = indices.stream()
                .filter(series -> series.market().venue().startsWith("sim"))
                .collect(Collectors.groupingBy(Series::market, TreeMap::new, Collectors.toList()));
        StringBuilder rows = new StringBuilder();
        boolean needsHeading = rowsSinceHeading >= ROWS_PER_HEADING;
        markets.forEach((market, marketIndices) -> {
            long timeMillis = marketIndices.get(0).latest().timeMillis();
            if (!Objects.equals(shownMillis.put(market, timeMillis), timeMillis)) {
                rows.append(row(market, timeMillis, marketIndices));
                rowsSinceHeading++;
            }
        });
        if (needsHeading && !rows.isEmpty()) {
            rowsSinceHeading = 0;
            rows.insert(0, "\n" + line("time", "simulated market", METHODS.stream(), "true 30d", "warnings"));
        }
        return rows.toString();
    }

    private String row(MarketId market, long timeMillis, List<Series> indices) {
        Map<String, String> values = new HashMap<>();
        indices.forEach(series -> values.put(
                series.spec().method(), Objects.toString(series.latest().rounded(), "-")));
        Double truth = trueVolatility.apply(market, timeMillis);
        return line(
                Millis.iso(timeMillis),
                market.toString(),
                METHODS.stream().map(method -> values.getOrDefault(method, "")),
                truth == null ? "" : String.format(Locale.ROOT, "%.2f", truth),
                warnings(indices));
    }

    private static String warnings(List<Series> indices) {
        return indices.stream()
                .filter(series -> !series.latest().warnings().isEmpty())
                .map(series -> series.spec().method() + ": "
                        + ValueCsv.codes(series.latest().warnings()))
                .collect(Collectors.joining(", "));
    }

    private static String line(String time, String market, Stream<String> values, String truth, String warnings) {
        String cells =
                values.map(value -> String.format(Locale.ROOT, "%8s", value)).collect(Collectors.joining());
        return String.format(Locale.ROOT, "%-20s  %-16s%s%10s  %s", time, market, cells, truth, warnings)
                        .stripTrailing()
                + "\n";
    }
}
