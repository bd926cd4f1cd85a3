package io.volgrid.calculators.state;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Parameters;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a stored market's method revisions, and its values of the parameters added after the first release
 * ({@link Parameter#absentText}), until its settings name others. So an upgrade alone changes no value, and older nodes
 * can still calculate the market.
 */
public final class StoredRevisions {
    private static final int FIRST_REVISION = 1;

    private StoredRevisions() {}

    /**
     * Fills in what the given settings do not name, from the stored ones.
     *
     * @param stored null for a new market, which takes the newest defaults
     * @param namedRevisions the ids of the indices whose revision was named. Any but the latest counts as named
     */
    public static MarketSettings keep(
            MarketId market, MarketSettings given, @Nullable MarketSettings stored, Set<String> namedRevisions) {
        List<IndexSpec> indices = given.indices().stream()
                .map(spec -> keep(market, spec, stored, namedRevisions.contains(spec.id(market))))
                .toList();
        Parameters storedParameters = stored == null ? null : stored.parameters();
        return new MarketSettings(indices, keep(market, MarketRules.PARAMETERS, given.parameters(), storedParameters));
    }

    /** As {@link #keep}, for a new market's complete settings. Values equal to the newest defaults count as unnamed. */
    public static MarketSettings keepUnderDefaults(
            MarketId market, MarketSettings forNewMarket, MarketSettings stored) {
        List<IndexSpec> indices = forNewMarket.indices().stream()
                .map(spec -> Methods.of(spec).specLike(spec, withoutDefaults(market, known(spec), spec.parameters())))
                .toList();
        Parameters parameters = withoutDefaults(market, MarketRules.PARAMETERS, forNewMarket.parameters());
        return MarketRules.complete(market, keep(market, new MarketSettings(indices, parameters), stored, Set.of()));
    }

    private static IndexSpec keep(MarketId market, IndexSpec spec, @Nullable MarketSettings stored, boolean isNamed) {
        IndexSpec template = stored == null ? null : templateFor(market, spec, stored);
        boolean keepsRevision =
                !isNamed && spec.revision() == Methods.latest(spec.method()).revision();
        int revision = template != null && keepsRevision ? template.revision() : spec.revision();
        Method method = Methods.of(spec.method(), revision);
        Parameters storedParameters = template == null ? null : template.parameters();
        return method.specLike(spec, keep(market, method.parameters(), spec.parameters(), storedParameters));
    }

    /** The stored index to copy from: that of the same id, or else the method's newest. Null to use the defaults. */
    private static @Nullable IndexSpec templateFor(MarketId market, IndexSpec spec, MarketSettings stored) {
        List<IndexSpec> ofMethod = stored.indices().stream()
                .filter(other -> other.method().equals(spec.method()))
                .toList();
        Optional<IndexSpec> template = ofMethod.stream()
                .filter(other -> other.id(market).equals(spec.id(market)))
                .findFirst()
                .or(() -> ofMethod.stream().max(Comparator.comparingInt(IndexSpec::revision)));
        return template.orElseGet(() -> fitsFirstRelease(stored)
                ? Methods.of(spec.method(), FIRST_REVISION).specLike(spec, Parameters.NONE)
                : null);
    }

    private static boolean fitsFirstRelease(MarketSettings settings) {
        return !hasAdded(MarketRules.PARAMETERS, settings.parameters())
                && settings.indices().stream()
                        .allMatch(
                                spec -> spec.revision() == FIRST_REVISION && !hasAdded(known(spec), spec.parameters()));
    }

    private static Parameters keep(
            MarketId market, List<Parameter<?>> known, Parameters given, @Nullable Parameters stored) {
        SortedMap<String, String> values = new TreeMap<>(given.values());
        for (Parameter<?> parameter : addedAfterFirstRelease(known)) {
            String name = parameter.name();
            String kept = stored == null
                    ? parameter.defaultIn(market)
                    : stored.values().get(name);
            if (kept != null) {
                values.putIfAbsent(name, kept);
            } else {
                // Omit a value that equals the meaning of its absence, so that older nodes still accept the settings.
                values.remove(name, parameter.absentText());
            }
        }
        return new Parameters(values);
    }

    private static Parameters withoutDefaults(MarketId market, List<Parameter<?>> known, Parameters given) {
        SortedMap<String, String> values = new TreeMap<>(given.values());
        for (Parameter<?> parameter : addedAfterFirstRelease(known)) {
            values.remove(parameter.name(), parameter.defaultIn(market));
        }
        return new Parameters(values);
    }

    private static boolean hasAdded(List<Parameter<?>> known, Parameters given) {
        return addedAfterFirstRelease(known).stream()
                .anyMatch(parameter -> given.values().containsKey(parameter.name()));
    }

    private static List<Parameter<?>> addedAfterFirstRelease(List<Parameter<?>> known) {
        return known.stream()
                .filter(parameter -> parameter.absentText() != null)
                .toList();
    }

    private static List<Parameter<?>> known(IndexSpec spec) {
        return Methods.of(spec).parameters();
    }
}
