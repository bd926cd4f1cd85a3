package io.volgrid.calculators.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.calculators.state.StoredRevisions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The settings that a plan gives to a market that already has stored settings. */
class StoredPlanTest {
    private static final MarketId BTC = MarketId.parse("deribit-btc");

    @Test
    void compositesPoolsAndTheirMembersStayOnTheFirstRelease() {
        MarketId pool = MarketId.parse("all-btc");
        IndexPlan plan = IndexPlan.builder()
                .every(Duration.ofSeconds(2))
                .index("composite-dvix-7d")
                .pool(new Pool(pool, List.of(MarketId.parse("okx-btc")), 2_000, 0))
                .build();

        assertEquals(5, plan.markets().size());
        for (MarketId market : plan.markets()) {
            MarketSettings next = plan.settingsOver(market, old(market, index("bitvol", 1, 1_000)));

            next.indices().forEach(spec -> assertEquals(1, spec.revision(), spec.id(market)));
            for (Parameter<?> parameter : MarketRules.PARAMETERS) {
                assertEquals(
                        parameter.absentText() == null,
                        next.parameters().values().containsKey(parameter.name()));
            }
            assertEquals(next, plan.settingsOver(market, next));
        }
    }

    @Test
    void aMarketOfThisReleaseTakesANewMethodAtItsLatestRevision() {
        MarketSettings stored = IndexPlan.builder().index("bitvol").build().settingsFor(BTC);
        IndexPlan next = IndexPlan.builder().index("vxbt").build();

        assertEquals(next.settingsFor(BTC), next.settingsOver(BTC, stored));
        assertEquals(2, next.settingsFor(BTC).indices().get(0).revision());
    }

    @Test
    void namingTheOldBehaviourLeavesAnOldMarketUnchangedAndRevertsANewOne() {
        IndexPlan plan = IndexPlan.builder()
                .define(BTC, index("vxbt", 1, 1_000))
                .market(null, Parameters.of(Map.of("zero-size", "keep", "frozen-move", "none")))
                .build();
        MarketSettings old = old(BTC, index("vxbt", 1, 1_000));

        assertEquals(old, plan.settingsOver(BTC, old));
        assertEquals(plan.settingsFor(BTC), plan.settingsOver(BTC, MarketRules.defaults(BTC, 1_000)));
        assertEquals("keep", plan.settingsFor(BTC).parameters().values().get("zero-size"));
    }

    @Test
    void defaultSettingsKeepTheStoredRevisionsAndParameters() {
        MarketSettings next = StoredRevisions.keepUnderDefaults(
                BTC, MarketRules.defaults(BTC, 2_000), old(BTC, index("vxbt", 1, 1_000)));

        assertEquals(
                List.of(1, 1, 1, 1, 1),
                next.indices().stream().map(IndexSpec::revision).toList());
        assertFalse(next.parameters().values().containsKey("zero-size"));
    }

    @Test
    void keptIndicesKeepTheirIntervalUnlessThePlanOrACompositeNeedsAnother() {
        MarketSettings stored = old(BTC, index("bvx", 1, 60_000), index("dvix", 1, 60_000));

        assertEquals(List.of(60_000L, 60_000L, 60_000L), intervals(keeping().index("vxbt"), stored));
        assertEquals(List.of(5_000L, 5_000L), intervals(keeping().every(Duration.ofSeconds(5)), stored));
        assertEquals(List.of(60_000L, 1_000L), intervals(keeping().index("composite-dvix-30d"), stored));
    }

    @Test
    void marketParametersThatAreNotNamedStayOnlyIfThePlanKeepsIndices() {
        MarketSettings stored = IndexPlan.builder()
                .market(BTC, Parameters.of(Map.of("rate", "0.04", "silence", "1m")))
                .build()
                .settingsFor(BTC);
        Parameters named = Parameters.of(Map.of("silence", "2m"));

        Parameters kept =
                keeping().market(BTC, named).build().settingsOver(BTC, stored).parameters();
        Parameters replaced = IndexPlan.builder()
                .market(BTC, named)
                .build()
                .settingsOver(BTC, stored)
                .parameters();

        assertEquals(stored.parameters().with("silence", "2m"), kept);
        assertEquals(kept.with("rate", "none"), replaced);
    }

    @Test
    void theLibraryRefusesOneAssetOnTwoVenues() {
        List<Composite.Member> members = List.of(
                new Composite.Member(BTC, index("dvix", 1, 1_000)),
                new Composite.Member(MarketId.parse("okx-btc"), index("dvix", 1, 1_000)));

        assertThrows(
                BadInputException.class,
                () -> new Composite(MarketId.parse("composite-both"), "both", 30, 1_000, members, 0));
    }

    private static IndexPlan.Builder keeping() {
        return IndexPlan.builder().keepIndices();
    }

    private static List<Long> intervals(IndexPlan.Builder plan, MarketSettings stored) {
        return plan.build().settingsOver(BTC, stored).indices().stream()
                .map(IndexSpec::intervalMillis)
                .toList();
    }

    private static MarketSettings old(MarketId market, IndexSpec... indices) {
        return MarketRules.complete(market, new MarketSettings(List.of(indices), Parameters.NONE));
    }

    private static IndexSpec index(String method, int revision, long intervalMillis) {
        return new IndexSpec(null, method, revision, 30, intervalMillis, Parameters.NONE);
    }
}
