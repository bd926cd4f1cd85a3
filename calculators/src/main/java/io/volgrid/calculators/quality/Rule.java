package io.volgrid.calculators.quality;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/** The rules that check one expiry. Each message is appended to the name of the option or expiry at fault. */
enum Rule {
    CROSSED("bad-quote", "is bid at %s, above its ask of %s"),
    BID_TOO_HIGH("bad-quote", "is bid at %s, though it cannot be worth more than %s"),
    ASK_TOO_LOW("bad-quote", "is offered at %s, far below its intrinsic value of %s"),
    SPOT_MISMATCH("spot-mismatch", "has a forward of %s, too far from the spot price of %s"),
    ATM_UNPRICED("atm-unpriced", "lacks a usable call or put at %s, the strike nearest its forward"),
    WIDE_QUOTE("wide-quote", 1, "is quoted too wide: %s bid, %s ask"),
    OFF_CURVE("off-curve", 0.3, "is too dear beside the strikes %s and %s, or one of them is too cheap"),
    RISING_END("off-curve", 0.3, "is dearer than the option at %s, which is nearer the money"),
    STRIKE_GAP("strike-gap", 0.75, "has no usable strike between %s and %s"),
    FAR_ATM("strike-gap", 0.75, "has no usable strike near its forward of %s, and takes %s"),
    SHORT_WING("short-wing", 0.75, "is the last usable option of its wing, but still worth %s USD"),
    FORWARD_MISMATCH("forward-mismatch", 0.5, "has a forward of %s, but its calls and puts imply %s");

    private static final MathContext SHOWN_DIGITS = new MathContext(6);

    final String code;

    /** The rule warns above this many index points. 0 for a rule that gives no points and always warns. */
    final double thresholdPoints;

    private final String template;

    Rule(String code, String template) {
        this(code, 0, template);
    }

    Rule(String code, double thresholdPoints, String template) {
        this.code = code;
        this.thresholdPoints = thresholdPoints;
        this.template = template;
    }

    boolean warnsOf(double points) {
        return thresholdPoints == 0 || points > thresholdPoints;
    }

    String describe(List<Double> numbers) {
        return String.format(
                Locale.ROOT, template, numbers.stream().map(Rule::text).toArray());
    }

    /** Six significant digits, with an exponent only for an extreme number. */
    static String text(double number) {
        if (!Double.isFinite(number)) {
            return Double.toString(number);
        }
        BigDecimal rounded = new BigDecimal(number, SHOWN_DIGITS).stripTrailingZeros();
        return Math.abs(rounded.scale()) <= 15 ? rounded.toPlainString() : rounded.toString();
    }
}
