package io.volgrid.node.ledger;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.state.MarketRules;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How new settings affect one index, as text for the operator. */
public record SettingsChange(Kind kind, String index, String detail) {
    public enum Kind {
        ADDED,
        CHANGED,
        ENDED,
        UNCHANGED
    }

    /**
     * One entry for each index of either settings. A changed market parameter changes every index that stays.
     *
     * @param before null for a new market
     */
    public static List<SettingsChange> between(MarketId market, @Nullable MarketSettings before, MarketSettings after) {
        Map<String, IndexSpec> former = new LinkedHashMap<>();
        if (before != null) {
            before.indices().forEach(spec -> former.put(spec.id(market), spec));
        }
        List<SettingsChange> changes = new ArrayList<>();
        for (IndexSpec spec : after.indices()) {
            String id = spec.id(market);
            IndexSpec old = former.remove(id);
            if (before == null || old == null) {
                changes.add(new SettingsChange(Kind.ADDED, id, describe(market, spec)));
                continue;
            }
            String differences = differences(fields(old, before), fields(spec, after));
            changes.add(
                    differences.isEmpty()
                            ? new SettingsChange(Kind.UNCHANGED, id, describe(market, spec))
                            : new SettingsChange(Kind.CHANGED, id, differences));
        }
        former.forEach((id, spec) -> changes.add(new SettingsChange(Kind.ENDED, id, describe(market, spec))));
        return changes;
    }

    /** Such as {@code changed btc-bvx-30d (max-spread from 0.1 to 0.3)}. */
    @Override
    public String toString() {
        return kind.name().toLowerCase(Locale.ROOT) + " " + index + " (" + detail + ")";
    }

    /** Describes the index, listing only the parameters that differ from their defaults. */
    private static String describe(MarketId market, IndexSpec spec) {
        StringBuilder text = new StringBuilder(spec.method() + " revision " + spec.revision() + ", " + spec.tenorDays()
                + "d, every " + Durations.format(spec.intervalMillis()));
        for (Parameter<?> parameter : Methods.of(spec).parameters()) {
            String value = spec.parameters().values().get(parameter.name());
            if (value != null && !value.equals(parameter.defaultIn(market))) {
                text.append(", ").append(parameter.name()).append(' ').append(shown(value));
            }
        }
        return text.toString();
    }

    /** Every setting that affects the index's values, under its name in a settings file. */
    private static Map<String, String> fields(IndexSpec spec, MarketSettings settings) {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("method", spec.method());
        fields.put("revision", String.valueOf(spec.revision()));
        fields.put("tenor", spec.tenorDays() + "d");
        fields.put("interval", Durations.format(spec.intervalMillis()));
        putAll(fields, Methods.of(spec).parameters(), spec.parameters());
        putAll(fields, MarketRules.PARAMETERS, settings.parameters());
        return fields;
    }

    private static void putAll(Map<String, String> fields, List<Parameter<?>> known, Parameters parameters) {
        for (Parameter<?> parameter : known) {
            String value = parameters.values().getOrDefault(parameter.name(), parameter.absentText());
            if (value != null) {
                fields.put(parameter.name(), value);
            }
        }
    }

    private static String differences(Map<String, String> before, Map<String, String> after) {
        Set<String> names = new LinkedHashSet<>(before.keySet());
        names.addAll(after.keySet());
        return names.stream()
                .filter(name -> !before.getOrDefault(name, "").equals(after.getOrDefault(name, "")))
                .map(name -> name + " from " + shown(before.getOrDefault(name, "")) + " to "
                        + shown(after.getOrDefault(name, "")))
                .collect(Collectors.joining(", "));
    }

    private static String shown(String value) {
        return value.isEmpty() ? "nothing" : Spelling.shorten(value);
    }
}
