package io.volgrid.calculators.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The defaults that users of release 0.1.0 rely on. */
class PlanDefaultsTest {
    private static final MarketId BTC = MarketId.parse("deribit-btc");

    private static List<String> methods(IndexPlan.Builder plan) {
        return plan.build().settingsFor(BTC).indices().stream()
                .map(IndexSpec::method)
                .toList();
    }

    @Test
    void aMarketPublishesFiveMethodsByDefault() {
        assertEquals(List.of("bitvol", "bitskew", "bvx", "vxbt", "dvix"), methods(IndexPlan.builder()));
        assertTrue(Methods.names().containsAll(Methods.defaultNames()));
    }

    @Test
    void everyRegisteredMethodCanBeAskedForByName() {
        for (String name : Methods.names()) {
            assertEquals(List.of(name), methods(IndexPlan.builder().index(name)));
        }
    }

    @Test
    void usualIntervalMillisIsAnAliasOfTheDefaultInterval() {
        assertEquals(1_000, IndexPlan.USUAL_INTERVAL_MILLIS);
        assertEquals(
                IndexPlan.USUAL_INTERVAL_MILLIS, IndexPlan.builder().build().intervalMillis());
    }

    @Test
    void usualWaitMillisIsAnAliasOfTheDefaultWait() {
        Composite composite =
                IndexPlan.builder().index("composite-dvix").build().composites().get(0);

        assertEquals(20_000, Composite.USUAL_WAIT_MILLIS);
        assertEquals(Composite.USUAL_WAIT_MILLIS, composite.waitMillis());
    }

    @Test
    void aCompositesMarketNamesItsTenorUnlessThatIsTheDefault() {
        assertEquals("deribit-composite", Composite.usualMarket("deribit", 7).toString());
        assertEquals("okx-composite_30d", Composite.usualMarket("okx", 30).toString());
    }
}
