package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Records a term's strikes during the calculation, so that its explanation and its warnings cannot differ from it. */
public final class StrikeLog {
    /** Records nothing, for a caller that needs only the term. */
    public static final StrikeLog OFF = new StrikeLog(false);

    private static final Comparator<Explanation.Strike> BY_STRIKE =
            Comparator.comparingDouble(Explanation.Strike::strike).thenComparing(Explanation.Strike::side);

    private final boolean on;
    private final List<Explanation.Strike> strikes = new ArrayList<>();
    private double adjustment;
    private double priceAtForwardUsd;
    private double unpricedAtm;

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

    /** Records the part of the term's value that belongs to no strike. */
    void adjust(double amount) {
        if (on) {
            adjustment += amount;
        }
    }

    public double adjustment() {
        return adjustment;
    }

    /** Records the price at the forward, for a method that splits its strip there and not at a strike. */
    public void atForward(double priceUsd) {
        if (on) {
            priceAtForwardUsd = priceUsd;
        }
    }

    /** 0 if none was recorded. */
    public double priceAtForwardUsd() {
        return priceAtForwardUsd;
    }

    /** Records that the strike which the method's paper takes as K₀ lacks a usable call or put. */
    public void unpricedAtm(double strike) {
        if (on) {
            unpricedAtm = strike;
        }
    }

    /** 0 if none was recorded. */
    public double unpricedAtm() {
        return unpricedAtm;
    }

    /** The strikes, lowest first. */
    public List<Explanation.Strike> strikes() {
        strikes.sort(BY_STRIKE);
        return Collections.unmodifiableList(strikes);
    }
}
