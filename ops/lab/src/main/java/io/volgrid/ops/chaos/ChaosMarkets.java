package io.volgrid.ops.chaos;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.settings.IndexSettings;
import java.util.List;
import java.util.stream.Stream;

/** The markets of a fault test: posted ones on both clocks, one on a live connector, a pool and a composite. */
final class ChaosMarkets {
    static final List<MarketId> ON_WALL_CLOCK = List.of(new MarketId("simwall", "btc"), new MarketId("simwall", "eth"));
    static final MarketId ON_TICKS_CLOCK = new MarketId("simticks", "btc");
    static final MarketId ON_CONNECTOR = new MarketId("deribit", "btc");

    /** Those that get their ticks from a feed inside the cluster. */
    private static final List<MarketId> FED =
            List.of(ON_CONNECTOR, new MarketId("simpool", "btc"), new MarketId("simwall", "composite"));

    static final List<MarketId> ALL = Stream.of(ON_WALL_CLOCK, List.of(ON_TICKS_CLOCK), FED)
            .flatMap(List::stream)
            .toList();

    static final String SETTINGS = """
            volgrid.feeds.deribit { assets = [btc], listing-spacing = 1ms, subscribe-spacing = 1ms, max-backoff = 1s }
            volgrid.pools.simpool-btc.members = [simwall-btc, deribit-btc]
            volgrid.composites.simwall-composite-dvix-7d {}
            """;

    private static final IndexPlan PLAN = IndexSettings.from(ConfigFactory.parseString(SETTINGS));

    private ChaosMarkets() {}

    static List<String> indicesOf(MarketId market) {
        return PLAN.settingsFor(market).indices().stream()
                .map(index -> index.id(market))
                .toList();
    }

    static List<String> indices() {
        return ALL.stream().flatMap(market -> indicesOf(market).stream()).toList();
    }
}
