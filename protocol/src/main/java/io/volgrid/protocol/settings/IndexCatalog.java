package io.volgrid.protocol.settings;

import com.typesafe.config.Config;
import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import java.util.List;

/** The indices that each market of a server publishes, according to the settings. Immutable. */
public final class IndexCatalog {
    /** The keys under {@code volgrid} that are read here. */
    public static final List<String> KEYS =
            List.of("every", "index", "keep-indices", "indices", "markets", "composites", "pools");

    private final IndexPlan plan;

    private IndexCatalog(IndexPlan plan) {
        this.plan = plan;
    }

    /**
     * Reads the {@link #KEYS} of resolved settings. Each may be absent or null.
     *
     * @throws io.volgrid.calculators.model.BadInputException naming a wrong key or value, and the nearest valid one
     */
    public static IndexCatalog from(Config root) {
        IndexPlan plan = planOf(root).build();
        plan.requireKnownNames();
        return new IndexCatalog(plan);
    }

    /** The same settings as a builder that the caller can extend, for an {@code Engine}. */
    public static IndexPlan.Builder planOf(Config root) {
        return root.hasPath("volgrid")
                ? new IndexSettings().read(new Section(root.getObject("volgrid")))
                : IndexPlan.builder();
    }

    /** A new market's settings, with every default written out. A market that no index names publishes the defaults. */
    public MarketSettings settingsFor(MarketId market) {
        return plan.settingsFor(market);
    }

    /** The settings that replace a market's stored ones. They keep its revisions unless others are named. */
    public MarketSettings settingsOver(MarketId market, MarketSettings stored) {
        return plan.settingsOver(market, stored);
    }

    /** The markets that the settings mention. */
    public List<MarketId> markets() {
        return plan.markets();
    }

    /** True if any setting applies to this market. If none does, the market keeps the settings in its log. */
    public boolean isStated(MarketId market) {
        return plan.isStated(market);
    }

    public List<Composite> composites() {
        return plan.composites();
    }

    public List<Pool> pools() {
        return plan.pools();
    }
}
