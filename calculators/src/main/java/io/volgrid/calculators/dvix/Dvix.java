package io.volgrid.calculators.dvix;

import io.volgrid.calculators.method.Bracket;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Spelling;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * 3Sigma's dVIX, for one asset or, with {@code members}, for several weighted by market value. From revision 2, the
 * forward is sampled at least every five minutes, and an expiry exactly at the tenor is enough by itself.
 */
public final class Dvix {
    /** The word that takes the place of the asset in a composite's id. */
    public static final String COMPOSITE = "composite";

    /** The figure that holds the proposal's transaction fee. */
    public static final String FEE_PERCENT = "fee_percent";

    /** The figure that holds spot times circulating supply, where both are known. */
    public static final String MARKET_CAP_USD = "market_cap_usd";

    /** A composite's index ids, separated by commas. Empty for the index of one market. */
    public static final Parameter<List<String>> MEMBERS = new Parameter<>("members", market -> "", Dvix::readMembers);

    private static final Parameter<String> FORWARD = Parameter.choice("forward", "day-mean", "current");

    public static final List<Method> REVISIONS = Method.revisions(
            "dvix", 2, 7, List.of(Bracket.MIN_EXPIRY, Forward.CARRY, FORWARD, MEMBERS), Dvix::configure);

    private Dvix() {}

    /** True if the market's name marks it as a composite's, which has member values and no options. */
    public static boolean isComposite(MarketId market) {
        return market.asset().startsWith(COMPOSITE) || market.venue().equals(COMPOSITE);
    }

    private static Calculator configure(int revision, Parameters parameters) {
        List<String> members = MEMBERS.in(parameters);
        if (!members.isEmpty()) {
            return new CompositeDvix(members);
        }
        return new AssetDvix(
                new Bracket(Bracket.MIN_EXPIRY.in(parameters)),
                Forward.CARRY.in(parameters),
                FORWARD.in(parameters).equals("day-mean"),
                revision);
    }

    static Reading withFee(Reading reading) {
        Double index = reading.raw();
        return index == null ? reading : reading.withFigure(FEE_PERCENT, feePercent(index));
    }

    static double feePercent(double index) {
        return Math.min(0.1, 0.0396 * (1.5 + StrictMath.atan(0.1 * (index - 15))));
    }

    private static List<String> readMembers(String text) {
        if (text.isBlank()) {
            return List.of();
        }
        List<String> members = Stream.of(text.split(",", -1)).map(String::strip).toList();
        if (members.contains("") || Set.copyOf(members).size() < members.size()) {
            throw new BadInputException(
                    "must be different index ids separated by commas, not '" + Spelling.shorten(text) + "'");
        }
        return members;
    }
}
