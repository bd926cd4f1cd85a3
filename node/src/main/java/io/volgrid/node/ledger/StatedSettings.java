package io.volgrid.node.ledger;

import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a node's own settings replace those in a market's log. They do so only when the operator has changed
 * them, so that a restart does not undo a posted settings tick. To tell, the ledger remembers the node's settings as
 * {@code configured}. A {@code BadInputException} says that the node's settings do not fit the log's.
 */
record StatedSettings(MarketId market, MarketPolicy policy, Ledger ledger) {
    /** The settings that a node enters in the log when it takes the market over; null to leave the log alone. */
    @Nullable
    MarketSettings replacement() {
        if (!ledger.clock().isStarted() || !policy.isStated().test(market) || areRemembered()) {
            return null;
        }
        return overLogged();
    }

    /**
     * What to remember as {@code configured} once a batch has changed the log's settings; null for no change. It must
     * follow the log's revisions, or naming the ones that it held before would look like no change.
     */
    @Nullable
    MarketSettings rebased() {
        return ledger.configured() == null || areRemembered() ? overLogged() : null;
    }

    /** The log's composites, if this node's settings say nothing of the market: nothing then feeds them. */
    List<String> undefinedComposites() {
        MarketSettings logged = ledger.settings();
        if (logged == null || policy.isStated().test(market)) {
            return List.of();
        }
        return logged.indices().stream()
                .filter(spec -> !spec.parameters()
                        .values()
                        .getOrDefault(Dvix.MEMBERS.name(), "")
                        .isBlank())
                .map(spec -> spec.id(market))
                .toList();
    }

    private boolean areRemembered() {
        MarketSettings configured = ledger.configured();
        return configured != null && configured.equals(policy.settingsOver().apply(market, configured));
    }

    private MarketSettings overLogged() {
        return policy.settingsOver().apply(market, Objects.requireNonNullElse(ledger.settings(), ledger.configured()));
    }
}
