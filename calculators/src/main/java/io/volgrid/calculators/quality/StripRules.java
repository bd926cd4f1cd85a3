package io.volgrid.calculators.quality;

import io.volgrid.calculators.method.Black;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.DeltaCut;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.Traits;
import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Term;
import org.jspecify.annotations.Nullable;

/** The rules on the strikes that a term used: their spreads, the shape of their prices, and what is missing. */
final class StripRules {
    /** A wing that ends below this price, in coin, has reached the venue's smallest ticks. */
    private static final double COMPLETE_WING_COIN = 0.0012;

    /** A short wing's exposure is scaled by this if the venue lists nothing further out, which is normal. */
    private static final double UNLISTED_WING_SHARE = 0.1;

    /** A wing that ends above this share of the ATM price is mostly missing, and always counts in full. */
    private static final double LOST_WING_SHARE = 0.5;

    /** The minimum assumed decay of a wing: the logarithm of the ATM price over the wing's last price. */
    private static final double MIN_WING_DECAY = 0.5;

    private final Chain chain;
    private final Term term;
    private final UsedStrikes strip;
    private final FindingList findings;
    private final double usdPerUnit;

    StripRules(Chain chain, Term term, UsedStrikes strip, FindingList findings) {
        this.chain = chain;
        this.term = term;
        this.strip = strip;
        this.findings = findings;
        usdPerUnit = new Forward(term.forward(), null).forwardValuePerUnit(chain);
    }

    /** {@code wingDelta} is the delta from which a wing is short, for a method that cuts its wings by delta. */
    void check(Traits traits, @Nullable DeltaCut wingDelta) {
        if (strip.size() < 2) {
            return;
        }
        double atmPrice = 0;
        for (int i = 0; i < strip.size(); i++) {
            double exposurePerUsd = strip.width(i) * strip.sensitivity(strip.strike(i));
            if (traits.usesMids()) {
                checkSpreads(strip.row(i), exposurePerUsd);
            }
            checkCurve(i, strip.width(i) * strip.sensitivityToLargeError(strip.strike(i)));
            if (i > 0) {
                checkGap(i - 1, i);
            }
            atmPrice = Math.max(atmPrice, Math.min(strip.call(i), strip.put(i)));
        }
        checkWing(strip.row(0), atmPrice, wingDelta);
        checkWing(strip.row(strip.size() - 1), atmPrice, wingDelta);
        if (traits.weighsByStrike() && !strip.isSkewness()) {
            checkAtmDistance();
        }
    }

    private void checkSpreads(UsedStrikes.Row row, double exposurePerUsd) {
        Chain.Row options = row.options();
        if (options == null) {
            return;
        }
        double share = row.side() == Side.BOTH ? 0.5 : 1;
        if (row.side() != Side.PUT) {
            checkSpread(options.call(), options.callName(), row.strike(), share * exposurePerUsd);
        }
        if (row.side() != Side.CALL) {
            checkSpread(options.put(), options.putName(), row.strike(), share * exposurePerUsd);
        }
    }

    private void checkSpread(@Nullable Prices option, @Nullable String name, double strike, double exposurePerUsd) {
        if (option == null || option.book().mid() == 0) {
            return;
        }
        double bid = option.book().bids().best();
        double ask = option.book().asks().best();
        double exposure = (ask - bid) / 2 * usdPerUnit * exposurePerUsd;
        if (findings.matters(Rule.WIDE_QUOTE, exposure)) {
            findings.add(Rule.WIDE_QUOTE, name, strike, exposure, bid, ask);
        }
    }

    /** Call prices are convex in the strike, and a wing falls toward its end. Anything else is an arbitrage. */
    private void checkCurve(int i, double exposurePerUsd) {
        double strike = strip.strike(i);
        if (i == 0 || i == strip.size() - 1) {
            int inner = i == 0 ? 1 : i - 1;
            double exposure = (strip.price(i) - strip.price(inner)) * exposurePerUsd;
            if (findings.matters(Rule.RISING_END, exposure)) {
                findings.add(Rule.RISING_END, nameOf(strip.row(i)), strike, exposure, strip.strike(inner));
            }
            return;
        }
        double below = strip.strike(i - 1);
        double above = strip.strike(i + 1);
        double line = strip.call(i - 1) + (strip.call(i + 1) - strip.call(i - 1)) * (strike - below) / (above - below);
        double exposure = (strip.call(i) - line) * exposurePerUsd;
        if (findings.matters(Rule.OFF_CURVE, exposure)) {
            findings.add(Rule.OFF_CURVE, nameOf(strip.row(i)), strike, exposure, below, above);
        }
    }

    /** The sum interpolates prices linearly between two strikes, but they fall more like an exponential. */
    private void checkGap(int low, int high) {
        boolean arePuts = strip.strike(low) < strip.pivot();
        double a = arePuts ? strip.put(low) : strip.call(low);
        double b = arePuts ? strip.put(high) : strip.call(high);
        if (!(a > 0 && b > 0) || a == b) {
            return;
        }
        double exposurePerUsd = (strip.strike(high) - strip.strike(low))
                * strip.sensitivity((strip.strike(low) + strip.strike(high)) / 2);
        // The geometric mean is below the logarithmic one, so this bound clears most gaps without a logarithm.
        if (!findings.matters(Rule.STRIKE_GAP, ((a + b) / 2 - Math.sqrt(a * b)) * exposurePerUsd)) {
            return;
        }
        double exposure = ((a + b) / 2 - (a - b) / StrictMath.log(a / b)) * exposurePerUsd;
        if (findings.matters(Rule.STRIKE_GAP, exposure)) {
            findings.add(Rule.STRIKE_GAP, null, null, exposure, strip.strike(low), strip.strike(high));
        }
    }

    /** The log contract's correction for K₀ is exact only to second order. This checks the third-order term. */
    private void checkAtmDistance() {
        double distance = Math.abs(term.forward() / strip.pivot() - 1);
        double exposure = 2.0 / 3 * distance * distance * distance;
        if (findings.matters(Rule.FAR_ATM, exposure)) {
            findings.add(Rule.FAR_ATM, null, null, exposure, term.forward(), strip.pivot());
        }
    }

    /** Estimates the missing tail as an exponential with the wing's own decay from the ATM price. */
    private void checkWing(UsedStrikes.Row end, double atmPrice, @Nullable DeltaCut wingDelta) {
        boolean isCall = end.side() == Side.CALL;
        boolean isShort = wingDelta == null
                ? end.price() / term.forward() > COMPLETE_WING_COIN
                : Black.hasImpliedVolatility(isCall, term.forward(), end.strike(), end.price())
                        && wingDelta.keeps(isCall, term.forward(), end.strike(), end.price());
        if (!isShort) {
            return;
        }
        double decay = atmPrice > end.price()
                ? Math.max(StrictMath.log(atmPrice / end.price()), MIN_WING_DECAY)
                : MIN_WING_DECAY;
        double exposure =
                end.price() * strip.sensitivity(end.strike()) * Math.abs(end.strike() - term.forward()) / decay;
        if (wingDelta == null && end.price() < LOST_WING_SHARE * atmPrice && !isListedBeyond(end.strike(), isCall)) {
            exposure *= UNLISTED_WING_SHARE;
        }
        if (findings.matters(Rule.SHORT_WING, exposure)) {
            findings.add(Rule.SHORT_WING, nameOf(end), end.strike(), exposure, end.price());
        }
    }

    private boolean isListedBeyond(double strike, boolean isCall) {
        for (Chain.Row row : chain.rows()) {
            if (isCall ? row.strike() > strike && row.call() != null : row.strike() < strike && row.put() != null) {
                return true;
            }
        }
        return false;
    }

    /** The row's option. At K₀, the leg that is too expensive by parity, or null if either has no mid. */
    private @Nullable String nameOf(UsedStrikes.Row row) {
        Chain.Row options = row.options();
        if (options == null) {
            return null;
        }
        if (row.side() != Side.BOTH) {
            return row.side() == Side.CALL ? options.callName() : options.putName();
        }
        double call = bookOf(options.call()).mid();
        double put = bookOf(options.put()).mid();
        if (call == 0 || put == 0) {
            return null;
        }
        return (call - put) * usdPerUnit > term.forward() - row.strike() ? options.callName() : options.putName();
    }

    private static OrderBook bookOf(@Nullable Prices option) {
        return option == null ? OrderBook.EMPTY : option.book();
    }
}
