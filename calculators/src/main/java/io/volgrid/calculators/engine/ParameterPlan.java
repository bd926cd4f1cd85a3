package io.volgrid.calculators.engine;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.state.MarketRules;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The parameters that a plan gives to markets and methods.
 *
 * @param everyMarket for each market that has no value of its own
 * @param marketOverrides these and {@code methodOverrides} override all other settings, even a log's
 */
record ParameterPlan(
        Parameters everyMarket,
        Map<MarketId, Parameters> byMarket,
        Parameters marketOverrides,
        Parameters methodOverrides,
        Set<MarketId> pools) {
    Parameters of(MarketId market) {
        Parameters given = Parameter.spellOutDefaults(
                MarketRules.PARAMETERS, merged(everyMarket, byMarket.getOrDefault(market, Parameters.NONE)), market);
        // A pool's prices are forward values already, so its rate is always 0.
        return pools.contains(market) ? given.with(MarketRules.RATE.name(), "0") : given;
    }

    /** As {@link #of}, plus the stored value of each parameter that the plan does not name. */
    Parameters over(MarketId market, @Nullable MarketSettings stored) {
        return stored == null ? of(market) : merged(stored.parameters(), of(market));
    }

    boolean isStated(MarketId market) {
        return !of(market).values().isEmpty()
                || !marketOverrides.values().isEmpty()
                || !methodOverrides.values().isEmpty();
    }

    MarketSettings overridden(MarketId market, MarketSettings settings) {
        return new MarketSettings(
                settings.indices().stream().map(this::overridden).toList(),
                pools.contains(market) ? settings.parameters() : merged(settings.parameters(), marketOverrides));
    }

    private IndexSpec overridden(IndexSpec spec) {
        Parameters parameters = spec.parameters();
        for (Parameter<?> known : Methods.of(spec).parameters()) {
            String value = methodOverrides.values().get(known.name());
            if (value != null) {
                parameters = parameters.with(known.name(), value);
            }
        }
        return Methods.of(spec).specLike(spec, parameters);
    }

    private static Parameters merged(Parameters base, Parameters overrides) {
        SortedMap<String, String> values = new TreeMap<>(base.values());
        values.putAll(overrides.values());
        return new Parameters(values);
    }
}
