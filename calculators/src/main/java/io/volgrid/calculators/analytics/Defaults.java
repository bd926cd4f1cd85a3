package io.volgrid.calculators.analytics;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.method.Bracket;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;

/** The analytics follow VXBT's default rules, which are the same in every market. */
final class Defaults {

    private static final Method METHOD = Methods.of("vxbt", 2);
    private static final Parameters PARAMETERS =
            Parameter.complete(METHOD.parameters(), Parameters.NONE, new MarketId("any", "any"));

    static final Calculator VXBT = METHOD.configure(PARAMETERS);
    static final long CARRY_MILLIS = Forward.CARRY.in(PARAMETERS);
    static final long MIN_EXPIRY_MILLIS = Bracket.MIN_EXPIRY.in(PARAMETERS);

    private Defaults() {}

    /** Refuses a tenor that no index may have. */
    static long tenorMillis(int days) {
        return METHOD.spec(days, Millis.SECOND).tenorMillis();
    }
}
