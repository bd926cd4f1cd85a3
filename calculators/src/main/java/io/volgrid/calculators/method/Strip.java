package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import org.jspecify.annotations.Nullable;

/**
 * The options that make one term: puts below a pivot, calls above it, and the mean of both at a strike equal to it.
 * Every priced option starts selected. A method drops some, sums the rest, and calls {@link #finish} or {@link #fail}.
 */
public final class Strip {
    private static final int MIN_STRIKES_PER_SIDE = 2;

    private final PricedChain prices;
    private final double pivot;
    private final double usdPerUnit;
    private final @Nullable LeftOut[] leftOut;
    private final double[] widths;

    /** A number for one selected strike, from its price in USD and its width ΔK. */
    public interface Summand {
        double of(double strike, double priceUsd, double deltaK);
    }

    /** {@code usdPerUnit} turns a quoted price into the price that the method's formula takes. */
    public Strip(PricedChain prices, double pivot, double usdPerUnit) {
        this.prices = prices;
        this.pivot = pivot;
        this.usdPerUnit = usdPerUnit;
        leftOut = new LeftOut[prices.size()];
        widths = new double[prices.size()];
        for (int row = 0; row < leftOut.length; row++) {
            Side side = side(row);
            if (side == Side.BOTH ? !prices.hasBothLegs(row) : prices.price(row, side) == 0) {
                leftOut[row] =
                        side != Side.BOTH && prices.option(row, side) == null ? LeftOut.NOT_LISTED : LeftOut.NO_PRICE;
            }
        }
    }

    /** The result of a term that failed before it had a strip. Logs every strike as left out for that reason. */
    public static TermResult without(Chain chain, Reason reason, StrikeLog log) {
        if (log.isOn()) {
            chain.rows().forEach(row -> log.leftOut(row.strike(), Side.BOTH, 0, reason.code()));
        }
        return TermResult.missing(reason);
    }

    public Side side(int row) {
        double strike = prices.strike(row);
        if (strike == pivot) {
            return Side.BOTH;
        }
        return strike < pivot ? Side.PUT : Side.CALL;
    }

    public double priceUsd(int row) {
        return prices.price(row, side(row)) * usdPerUnit;
    }

    public boolean isSelected(int row) {
        return leftOut[row] == null;
    }

    public void drop(int row, LeftOut why) {
        leftOut[row] = why;
    }

    /** Selects the row even if an option has no price. That option counts as 0. */
    public void keep(int row) {
        leftOut[row] = null;
    }

    /** Drops every selected strike past the row, walking in the direction of {@code step}: 1 or -1. */
    public void dropBeyond(int row, int step) {
        for (int beyond = row + step; beyond >= 0 && beyond < leftOut.length; beyond += step) {
            if (isSelected(beyond)) {
                drop(beyond, LeftOut.BEYOND_TAIL);
            }
        }
    }

    public boolean hasEnoughStrikes() {
        int puts = 0;
        int calls = 0;
        for (int row = 0; row < leftOut.length; row++) {
            if (isSelected(row)) {
                puts += side(row) == Side.PUT ? 1 : 0;
                calls += side(row) == Side.CALL ? 1 : 0;
            }
        }
        return puts >= MIN_STRIKES_PER_SIDE && calls >= MIN_STRIKES_PER_SIDE;
    }

    /** Sets each ΔK to half the gap between its selected neighbours, or at an end to the gap to its only one. */
    public void useNeighbourWidths() {
        setWidths(false);
    }

    /** Sets each ΔK to its weight in the trapezoid rule, with a further node at the pivot. */
    public void useTrapezoidWidths() {
        setWidths(true);
    }

    private void setWidths(boolean trapezoid) {
        int previous = PricedChain.NO_ROW;
        for (int row = next(PricedChain.NO_ROW); row < leftOut.length; ) {
            int next = next(row);
            double below = prices.strike(previous == PricedChain.NO_ROW ? row : previous);
            double above = prices.strike(next == leftOut.length ? row : next);
            if (trapezoid) {
                above = side(row) == Side.PUT ? Math.min(above, pivot) : above;
                below = side(row) == Side.CALL ? Math.max(below, pivot) : below;
            }
            boolean isEnd = previous == PricedChain.NO_ROW || next == leftOut.length;
            widths[row] = isEnd && !trapezoid ? above - below : (above - below) / 2;
            previous = row;
            row = next;
        }
    }

    /** The sum over the selected strikes, lowest first. */
    public double sum(Summand summand) {
        double sum = 0;
        for (int row = 0; row < leftOut.length; row++) {
            if (isSelected(row)) {
                sum += summand.of(prices.strike(row), priceUsd(row), widths[row]);
            }
        }
        return sum;
    }

    /** The log contract's variance, {@code (2 Σ ΔK Q / K² - (F / K₀ - 1)²) / T}, where the pivot is K₀. */
    public TermResult logContract(double forward, StrikeLog log) {
        if (!hasEnoughStrikes()) {
            return fail(Reason.TOO_FEW_STRIKES, log);
        }
        useNeighbourWidths();
        double years = prices.chain().years();
        double gap = forward / pivot - 1;
        return finish(Term.Measure.VARIANCE, forward, pivot, logContribution(years), -gap * gap / years, log);
    }

    /** A strike's part in the annualised variance of the log contract. */
    public static Summand logContribution(double years) {
        return (strike, priceUsd, deltaK) -> 2 * (deltaK / strike) * (priceUsd / strike) / years;
    }

    /** The term whose value is the sum of the contributions and the adjustment, if that is a usable number. */
    public TermResult finish(
            Term.Measure measure,
            double forward,
            @Nullable Double atm,
            Summand contribution,
            double adjustment,
            StrikeLog log) {
        double value = sum(contribution) + adjustment;
        if (measure == Term.Measure.VARIANCE ? !Finite.isPositive(value) : !Double.isFinite(value)) {
            return fail(Reason.NEGATIVE_VARIANCE, log);
        }
        int count = 0;
        double highest = 0;
        for (int row = 0; row < leftOut.length; row++) {
            LeftOut why = leftOut[row];
            if (why == null) {
                count++;
                highest = prices.strike(row);
                if (log.isOn()) {
                    double priceUsd = priceUsd(row);
                    log.used(
                            highest, side(row), priceUsd, widths[row], contribution.of(highest, priceUsd, widths[row]));
                }
            } else if (log.isOn()) {
                logLeftOut(row, why.code(), log);
            }
        }
        log.adjust(adjustment);
        Chain chain = prices.chain();
        double lowest = prices.strike(next(PricedChain.NO_ROW));
        return TermResult.of(
                new Term(chain.expiryMillis(), chain.years(), forward, atm, count, lowest, highest, measure, value));
    }

    /** A result without a term. Logs the strikes that were still selected as left out for this reason. */
    public TermResult fail(Reason reason, StrikeLog log) {
        for (int row = 0; log.isOn() && row < leftOut.length; row++) {
            LeftOut why = leftOut[row];
            logLeftOut(row, why == null ? reason.code() : why.code(), log);
        }
        return TermResult.missing(reason);
    }

    private void logLeftOut(int row, String why, StrikeLog log) {
        double priceUsd = priceUsd(row);
        boolean isPriced = leftOut[row] != LeftOut.NO_PRICE && Double.isFinite(priceUsd);
        log.leftOut(prices.strike(row), side(row), isPriced ? priceUsd : 0, why);
    }

    /** The first selected row after this one, or the number of rows. */
    private int next(int row) {
        int next = row + 1;
        while (next < leftOut.length && !isSelected(next)) {
            next++;
        }
        return next;
    }
}
