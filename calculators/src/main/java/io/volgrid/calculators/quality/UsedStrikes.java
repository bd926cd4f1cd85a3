package io.volgrid.calculators.quality;

import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Traits;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.Term;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The strikes used in a term, lowest first, and the term's sensitivity to each price. Prices are in USD. */
final class UsedStrikes {
    /** A used strike. {@code options} is null for the extra row at the forward. */
    record Row(double strike, Side side, double price, Chain.@Nullable Row options) {}

    private final List<Row> rows = new ArrayList<>();
    private final Term term;
    private final boolean weighsByStrike;
    private final double pivot;

    /** For skewness, the variance of the price at expiry in USD², and its root. */
    private final double priceVariance;

    private final double priceDeviation;

    UsedStrikes(Chain chain, Term term, StrikeLog log, Traits traits) {
        this.term = term;
        weighsByStrike = traits.weighsByStrike();
        Double atm = term.atm();
        pivot = atm == null ? term.forward() : atm;
        int listed = 0;
        for (Explanation.Strike used : log.strikes()) {
            if (used.leftOut() != null) {
                continue;
            }
            if (log.priceAtForwardUsd() > 0 && used.strike() > pivot && !rows.isEmpty() && strike(size() - 1) < pivot) {
                rows.add(new Row(pivot, Side.BOTH, log.priceAtForwardUsd(), null));
            }
            while (listed < chain.rows().size() && chain.rows().get(listed).strike() < used.strike()) {
                listed++;
            }
            boolean isListed =
                    listed < chain.rows().size() && chain.rows().get(listed).strike() == used.strike();
            rows.add(new Row(
                    used.strike(),
                    used.side(),
                    used.priceUsd(),
                    isListed ? chain.rows().get(listed) : null));
        }
        double sum = 0;
        for (int i = 0; isSkewness() && i < size(); i++) {
            sum += 2 * width(i) * price(i);
        }
        priceVariance = sum - (term.forward() - pivot) * (term.forward() - pivot);
        priceDeviation = Math.sqrt(priceVariance);
    }

    int size() {
        return rows.size();
    }

    Row row(int i) {
        return rows.get(i);
    }

    double strike(int i) {
        return rows.get(i).strike();
    }

    double price(int i) {
        return rows.get(i).price();
    }

    /** K₀, or the forward for a method that has none. */
    double pivot() {
        return pivot;
    }

    /** ΔK: half the gap between the neighbours, or at an end the gap to the only neighbour. */
    double width(int i) {
        double span = strike(Math.min(i + 1, size() - 1)) - strike(Math.max(i - 1, 0));
        return i == 0 || i == size() - 1 ? span : span / 2;
    }

    /** The row's price as a call's, by parity. */
    double call(int i) {
        double intrinsic = term.forward() - strike(i);
        return switch (rows.get(i).side()) {
            case PUT -> price(i) + intrinsic;
            case BOTH -> price(i) + intrinsic / 2;
            case CALL -> price(i);
        };
    }

    /** The row's price as a put's, by parity. */
    double put(int i) {
        return rows.get(i).side() == Side.PUT ? price(i) : call(i) - term.forward() + strike(i);
    }

    /** The exposure of an error of one USD in the price, over one USD of strikes around this one. */
    double sensitivity(double strike) {
        if (isSkewness()) {
            return 10 * Math.abs(6 * (strike - term.forward()) / priceDeviation - 3 * term.value()) / priceVariance;
        }
        double scale = weighsByStrike ? strike : term.forward();
        return 2 / (scale * scale);
    }

    /**
     * As {@link #sensitivity}, for a price that may be far off. Near the forward a small error leaves the skewness
     * unchanged, but a large one inflates the variance by which the skewness is divided.
     */
    double sensitivityToLargeError(double strike) {
        return isSkewness() ? Math.max(sensitivity(strike), 10 / priceVariance) : sensitivity(strike);
    }

    /** The exposure of an error in the forward, given as a logarithm. */
    double forwardExposure(double error) {
        return isSkewness()
                ? 30 * error * term.forward() / priceDeviation
                : error * (error + term.value() * term.years());
    }

    boolean isSkewness() {
        return term.measure() == Term.Measure.SKEWNESS;
    }
}
