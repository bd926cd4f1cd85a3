package io.volgrid.calculators.state;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import java.util.function.Predicate;

/** Rejects ticks of another asset. It runs where ticks enter, never on a stored log. */
public final class AssetCheck {
    private AssetCheck() {}

    /**
     * Throws a {@link BadInputException} if the tick names another asset, or an instrument whose name does.
     *
     * @param isKnown whether the market has an instrument of this name already, by a definition or an earlier tick
     */
    public static void requireOwnAsset(MarketId market, Tick tick, Predicate<String> isKnown) {
        Tick.OnInstrument priced = tick.priced();
        if (priced == null) {
            if (tick instanceof Tick.OnAsset general) {
                require(market, "asset", general.asset());
            }
        } else if (!isKnown.test(priced.instrument())) {
            Instrument named = InstrumentNames.parse(priced.instrument());
            if (named != null) {
                require(market, "instrument", named.asset());
            }
        }
    }

    private static void require(MarketId market, String field, String asset) {
        if (!asset.equalsIgnoreCase(market.asset())) {
            throw BadInputException.inField(
                    field, "belongs to '" + Spelling.shorten(asset) + "', but the market is " + market);
        }
    }
}
