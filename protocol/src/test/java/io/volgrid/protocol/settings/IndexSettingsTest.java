package io.volgrid.protocol.settings;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import java.util.List;
import org.junit.jupiter.api.Test;

class IndexSettingsTest {
    private static final MarketId BTC = MarketId.parse("deribit-btc");
    private static final MarketId ETH = MarketId.parse("deribit-eth");

    @Test
    void withNoSettingsAMarketPublishesTheDefaultsAndKeepsItsStoredSettings() {
        IndexPlan plan = IndexSettings.from(ConfigFactory.empty());

        assertEquals(
                List.of("btc-bitvol-30d", "btc-bitskew-30d", "btc-bvx-30d", "btc-vxbt-30d", "btc-dvix-7d"),
                ids(plan, BTC));
        assertFalse(plan.isStated(BTC));
        assertTrue(plan("every = 1s").isStated(BTC));
    }

    @Test
    void anIndexAppliesOnlyToTheMarketsThatItNames() {
        IndexPlan plan = plan("index = [btc-vxbt-7d, deribit-btc-vxbt-7d, cme-btc-bvx]");

        assertEquals(List.of("btc-vxbt-7d"), ids(plan, BTC));
        assertEquals(List.of("cme-btc-bvx-30d"), ids(plan, MarketId.parse("cme-btc")));
        assertEquals(5, ids(plan, ETH).size());
        assertFalse(plan.isStated(ETH));
        assertEquals(List.of("eth-vxbt-60d", "eth-bvx-30d"), ids(plan("index = \"vxbt-60d, bvx\""), ETH));
    }

    @Test
    void aDefinedIndexHasItsOwnIdIntervalAndParameters() {
        String fields = "market = deribit-eth, method = bvx, tenor = 45d, interval = 5m, delta-threshold = 0.10";
        MarketSettings settings = plan("indices.desk { " + fields + " }, markets.default.silence = 1m")
                .settingsFor(ETH);

        IndexSpec spec = settings.indices().get(0);
        assertEquals(new IndexSpec("desk", "bvx", 2, 45, 300_000, spec.parameters()), spec);
        assertEquals("0.10", spec.parameters().values().get("delta-threshold"));
        assertEquals("3d", spec.parameters().values().get("roll"));
        assertEquals("1m", settings.parameters().values().get("silence"));
        assertEquals(
                settings.indices(),
                plan("indices = [{ id = desk, " + fields + " }]")
                        .settingsFor(ETH)
                        .indices());
    }

    @Test
    void aCompositeAddsItsMembersToTheirMarkets() {
        IndexPlan plan = plan("index = [btc-bvx-30d, composite-dvix-7d]");

        assertEquals(List.of("btc-bvx-30d", "btc-dvix-7d"), ids(plan, BTC));
        assertEquals(5, ids(plan, ETH).size());
        assertEquals(List.of("composite-dvix-7d"), ids(plan, MarketId.parse("deribit-composite")));
        assertEquals(
                "btc-dvix-7d,eth-dvix-7d",
                plan.composites().get(0).spec().parameters().values().get("members"));
    }

    @Test
    void aWrongKeyOrValueIsNamedWithTheNearestValidOne() {
        refused(
                "indices.a { market = x-btc, method = bvx, delta-treshold = 0.1 }",
                "volgrid.indices.a",
                "'delta-threshold'");
        refused("indices.a { market = x-btc, methd = bvx }", "methd", "'method'");
        refused("indices.a { market = x-btc, method = bvix }", "bvix", "'bvx'");
        refused("indices.a { method = bvx }", "needs a 'market'");
        refused("indices.btc-bitvol-30d.prices = mids", "prices", "'mid'");
        refused("indices.btc-bvx-30d.delta-threshold = 5", "delta-threshold", "0 to 0.5");
        refused("indices.btc-bvx-30d.tenor = 60d", "call it btc-bvx-60d");
        refused("indices.btc-bvx-30d.interval = 1ms", "interval", "10ms");
        refused("indices = 7", "volgrid.indices", "object");
        refused("index = [btc-bitvl-30d]", "'btc-bitvol-30d'");
        refused("index = [composite-bvx-30d]", "only dvix");
        refused("every = often", "every", "duration");
        refused("markets.deribit-btc.suply = 1", "volgrid.markets.deribit-btc", "'supply'");
        refused("composites.c.members = [btc-bvx-30d]", "volgrid.composites.c", "not the dvix");
        refused("composites.c { members = [btc-dvix-7d], interval = 1500ms }", "no multiple");
        refused("composites.c.member = [btc-dvix-7d]", "'members'");
        refused("pools.all-btc.members = [okx-eth]", "volgrid.pools.all-btc", "not a market in btc");
        refused("pools { a-btc.members = [b-btc], b-btc.members = [a-btc] }", "a pool as a member");
    }

    @Test
    void aCompositesMembersShareATenorAndDifferInAsset() {
        refused("composites.c.members = [btc-dvix-7d, eth-dvix-30d]", "composite c differ in tenor");
        refused("composites.c.members = [btc-dvix-7d, okx-btc-dvix-7d]", "composite c holds btc twice", "pool");
        refused(
                "pools.all-btc.members = [okx-btc], composites.c.members = [all-btc-dvix-7d, btc-dvix-7d]",
                "holds btc twice");
        refused(
                "indices.c { market = own-mix, method = dvix, members = [btc-dvix-7d, eth-dvix-30d] }",
                "composite c differ in tenor");
    }

    private static void refused(String settings, String... phrases) {
        String message = assertThrows(BadInputException.class, () -> plan(settings), settings)
                .getMessage();
        for (String phrase : phrases) {
            assertTrue(message.contains(phrase), message);
        }
    }

    private static IndexPlan plan(String settings) {
        return IndexSettings.from(ConfigFactory.parseString("volgrid { " + settings + " }"));
    }

    private static List<String> ids(IndexPlan plan, MarketId market) {
        return plan.settingsFor(market).indices().stream()
                .map(spec -> spec.id(market))
                .toList();
    }
}
