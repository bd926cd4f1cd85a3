package io.volgrid.node.ledger;

import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the settings given to a node replace those in a market's log: only when the operator has changed them,
 * so that a restart does not undo a posted settings tick. To detect a change, the ledger records the node's settings as
 * {@code configured}. Throws {@code BadInputException} if the node's settings conflict with the log's.
 */
record StatedSettings(MarketId market, MarketPolicy policy, Ledger ledger) {
    /** The settings that a node appends to the log when it takes the market over; null for no change. */
    @Nullable
    MarketSettings replacement() {
        if (!ledger.clock().isStarted() || !policy.isStated().test(market) || isUnchanged()) {
            return null;
        }
        return appliedToLog();
    }

    /**
     * The new {@code configured} after a batch has changed the log's settings; null for no change. It must track the
     * log's revisions, or an operator who then asks for the earlier revisions would appear to have changed nothing.
     */
    @Nullable
    MarketSettings rebased() {
        return ledger.configured() == null || isUnchanged() ? appliedToLog() : null;
    }

    /** The log's composites, if this node has no settings for the market and so runs no feed for them. */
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

    private boolean isUnchanged() {
        MarketSettings configured = ledger.configured();
        return configured != null && configured.equals(policy.settingsOver().apply(market, configured));
    }

    private MarketSettings appliedToLog() {
        return policy.settingsOver().apply(market, Objects.requireNonNullElse(ledger.settings(), ledger.configured()));
    }
}
