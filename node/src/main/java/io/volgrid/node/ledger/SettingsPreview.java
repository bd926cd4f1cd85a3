package io.volgrid.node.ledger;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.node.store.Store;
import java.util.List;
import java.util.Optional;

/**
 * A stored market's latest settings, and those that it would have once a node has taken it over.
 *
 * @param undefinedComposites the ids that would get no more values, because the node does not define them
 */
public record SettingsPreview(MarketSettings before, MarketSettings after, List<String> undefinedComposites) {
    /**
     * The effect of starting a node with this policy; empty if the market has no log yet. Blocks, and writes nothing.
     *
     * @throws io.volgrid.calculators.model.BadInputException if the node's settings conflict with the stored ones
     */
    public static Optional<SettingsPreview> of(Store store, MarketId market, MarketPolicy policy) {
        Ledger ledger = RecoveryCheck.read(store, market).ledger();
        StatedSettings stated = new StatedSettings(market, policy, ledger);
        MarketSettings replacement = stated.replacement();
        return Optional.ofNullable(ledger.settings())
                .map(before -> new SettingsPreview(
                        before, replacement == null ? before : replacement, stated.undefinedComposites()));
    }
}
