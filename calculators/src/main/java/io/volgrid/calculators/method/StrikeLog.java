package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Takes a term's explanation as it is calculated, so that the explanation cannot differ from the calculation. */
public final class StrikeLog {
    /** Keeps nothing, for values that nobody asked to have explained. */
    public static final StrikeLog OFF = new StrikeLog(false);

    private final boolean on;
    private final List<Explanation.Strike> strikes = new ArrayList<>();
    private double adjustment;

    private StrikeLog(boolean on) {
        this.on = on;
    }

    public static StrikeLog recording() {
        return new StrikeLog(true);
    }

    public boolean isOn() {
        return on;
    }

    public void used(double strike, Explanation.Side side, double priceUsd, double deltaK, double contribution) {
        if (on) {
            strikes.add(new Explanation.Strike(strike, side, priceUsd, deltaK, contribution, null));
        }
    }

    public void leftOut(double strike, Explanation.Side side, double priceUsd, String why) {
        if (on) {
            strikes.add(new Explanation.Strike(strike, side, priceUsd, 0, 0, why));
        }
    }

    /** Notes the part of the term's value that belongs to no strike. */
    public void adjust(double amount) {
        if (on) {
            adjustment += amount;
        }
    }

    public double adjustment() {
        return adjustment;
    }

    /** The strikes, lowest first. */
    public List<Explanation.Strike> strikes() {
        return strikes.stream()
                .sorted(Comparator.comparingDouble(Explanation.Strike::strike).thenComparing(Explanation.Strike::side))
                .toList();
    }
}
