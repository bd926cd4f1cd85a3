package io.volgrid.ops.serve;

import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.ledger.SettingsChange;
import io.volgrid.node.ledger.SettingsPreview;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Location;
import io.volgrid.node.store.Store;
import io.volgrid.ops.command.Console;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Prints {@code serve --check}: how a start would change each market's indices, and its non-default parameters. */
final class ServePlan {
    /** A placeholder for any market that is in neither the database nor the settings. */
    private static final MarketId UNKNOWN_MARKET = new MarketId("venue", "asset");

    private final Map<MarketId, SettingsPreview> stored = new TreeMap<>();
    private final Map<MarketId, String> damaged = new TreeMap<>();
    private final Console out;

    private ServePlan(Console out) {
        this.out = out;
    }

    /** Returns false if a stored market cannot be read. */
    static boolean print(NodeSettings settings, NodeSetup setup, IndexPlan indices, Console console) {
        ServePlan plan = new ServePlan(console);
        plan.read(settings.location(), settings.check(setup));
        Set<MarketId> markets = new TreeSet<>(plan.stored.keySet());
        markets.addAll(plan.damaged.keySet());
        markets.addAll(indices.markets());
        setup.feeds().forEach(feed -> markets.addAll(feed.markets()));
        markets.forEach(market -> plan.printMarket(market, indices));
        plan.printSettings("any other market, new", UNKNOWN_MARKET, null, indices.settingsFor(UNKNOWN_MARKET));
        return plan.damaged.isEmpty();
    }

    private void read(Location location, MarketPolicy policy) {
        if (Database.isNew(location)) {
            return;
        }
        try (Database database = Database.openReadOnly(location)) {
            Store store = Store.on(database);
            for (MarketId market : store.markets().readable()) {
                try {
                    SettingsPreview.of(store, market, policy).ifPresent(preview -> stored.put(market, preview));
                } catch (StoredFormatException e) {
                    damaged.put(market, String.valueOf(e.getMessage()));
                } catch (BadInputException e) {
                    throw e.at("the settings do not fit those stored for " + market);
                }
            }
        }
    }

    private void printMarket(MarketId market, IndexPlan indices) {
        SettingsPreview preview = stored.get(market);
        if (preview != null) {
            printSettings(market + ", stored", market, preview.before(), preview.after());
            preview.undefinedComposites()
                    .forEach(
                            id -> out.println("  " + id + " gets no more values, since the settings do not define it"));
        } else if (damaged.containsKey(market)) {
            out.println(market + ", unreadable: " + damaged.get(market));
        } else {
            printSettings(market + ", new", market, null, indices.settingsFor(market));
        }
    }

    private void printSettings(String title, MarketId market, @Nullable MarketSettings before, MarketSettings after) {
        out.println(title + ":");
        SettingsChange.between(market, before, after).forEach(change -> out.println("  " + change));
        for (Parameter<?> parameter : MarketRules.PARAMETERS) {
            String value = after.parameters().values().getOrDefault(parameter.name(), parameter.absentText());
            if (!parameter.defaultIn(market).equals(value)) {
                out.println("  " + parameter.name() + " = " + value);
            }
        }
    }
}
