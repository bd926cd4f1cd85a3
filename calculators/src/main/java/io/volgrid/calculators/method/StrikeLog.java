package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Takes a term's explanation as it is calculated, so that the explanation cannot differ from the calculation. The warning rules read it too. */
public final class StrikeLog {
    /** Keeps nothing, for a caller that wants the term alone. */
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

    /** Notes the part of the term's value that belongs to no strike. */
    void adjust(double amount) {
        if (on) {
            adjustment += amount;
        }
    }

    public double adjustment() {
        return adjustment;
    }

    /** Notes the price at the forward, for a method that splits its strip there and not at a strike. */
    public void atForward(double priceUsd) {
        if (on) {
            priceAtForwardUsd = priceUsd;
        }
    }

    /** 0 if none was noted. */
    public double priceAtForwardUsd() {
        return priceAtForwardUsd;
    }

    /** Notes that the strike which the method's paper takes as K₀ lacks a usable call or put. */
    public void unpricedAtm(double strike) {
        if (on) {
            unpricedAtm = strike;
        }
    }

    /** 0 if none was noted. */
    public double unpricedAtm() {
        return unpricedAtm;
    }

    /** The strikes, lowest first. */
    public List<Explanation.Strike> strikes() {
        strikes.sort(BY_STRIKE);
        return Collections.unmodifiableList(strikes);
    }
}
