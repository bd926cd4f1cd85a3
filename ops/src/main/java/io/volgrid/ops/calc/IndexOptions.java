package io.volgrid.ops.calc;

import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.method.T3Rules;
import io.volgrid.ops.command.FileOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code calc} and {@code replay} that choose the indices. */
final class IndexOptions {
    @Option(
            names = "--index",
            paramLabel = "ID",
            split = ",",
            description = "Only these indices, such as btc-bitvol-30d. vxbt or vxbt-60d alone means every asset.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--prices",
            paramLabel = "dragged|mid",
            description = "The option price that BitVol and BitSkew use. mid suits a single snapshot.")
    private @Nullable String prices;

    IndexPlan.Builder addTo(IndexPlan.Builder plan) {
        if (!names.isEmpty()) {
            plan.only(names.toArray(String[]::new));
        }
        if (prices != null) {
            plan.overrideMethods(T3Rules.PRICES.name(), FileOptions.parse("--prices", prices, T3Rules.PRICES.reader()));
        }
        return plan;
    }
}
