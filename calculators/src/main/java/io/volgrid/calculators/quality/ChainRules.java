package io.volgrid.calculators.quality;

import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Term;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The rules on an expiry as a whole: whether its quotes, its forward and spot are consistent. */
final class ChainRules {
    /** How far an ask may lie below intrinsic value, as a share of the forward. Deep options often lag a little. */
    private static final double INTRINSIC_TOLERANCE = 0.02;

    // The forward may differ from spot by a fixed share, and by a carry of 20% a year.
    private static final double SPOT_TOLERANCE = 0.01;
    private static final double MAX_CARRY = 0.2;

    private static final int PARITY_STRIKES = 5;
    private static final int MIN_PARITY_STRIKES = 3;

    private final Chain chain;
    private final Term term;
    private final FindingList findings;
    private final double usdPerUnit;

    ChainRules(Chain chain, Term term, FindingList findings) {
        this.chain = chain;
        this.term = term;
        this.findings = findings;
        usdPerUnit = new Forward(term.forward(), null).forwardValuePerUnit(chain);
    }

    /** Checks unused options too: a method may leave a bad one out, and the gap may still move the value. */
    void checkQuotes() {
        double forward = term.forward();
        for (Chain.Row row : chain.rows()) {
            checkQuote(row.call(), row.callName(), row.strike(), forward - row.strike(), forward);
            checkQuote(row.put(), row.putName(), row.strike(), row.strike() - forward, row.strike());
        }
    }

    private void checkQuote(
            @Nullable Prices option, @Nullable String name, double strike, double intrinsicUsd, double maxUsd) {
        if (option == null) {
            return;
        }
        double bid = option.book().bids().best();
        double ask = option.book().asks().best();
        if (ask > 0 && bid > ask) {
            findings.add(Rule.CROSSED, name, strike, 0, bid, ask);
        } else if (bid * usdPerUnit > maxUsd) {
            findings.add(Rule.BID_TOO_HIGH, name, strike, 0, bid, maxUsd / usdPerUnit);
        } else if (ask > 0 && ask * usdPerUnit < intrinsicUsd - INTRINSIC_TOLERANCE * term.forward()) {
            findings.add(Rule.ASK_TOO_LOW, name, strike, 0, ask, intrinsicUsd / usdPerUnit);
        }
    }

    void checkSpot() {
        double spot = chain.context().spot();
        if (spot > 0 && Math.abs(StrictMath.log(term.forward() / spot)) > SPOT_TOLERANCE + MAX_CARRY * term.years()) {
            findings.add(Rule.SPOT_MISMATCH, null, null, 0, term.forward(), spot);
        }
    }

    void checkForward(UsedStrikes strip) {
        double implied = impliedForward();
        if (Finite.isPositive(implied)) {
            double exposure = strip.forwardExposure(Math.abs(StrictMath.log(term.forward() / implied)));
            if (findings.matters(Rule.FORWARD_MISMATCH, exposure)) {
                findings.add(Rule.FORWARD_MISMATCH, null, null, exposure, term.forward(), implied);
            }
        }
    }

    /** The median parity forward of the strikes whose call and put mids are closest; 0 where they cannot give one. */
    private double impliedForward() {
        PricedChain mids = PricedChain.ofMids(chain);
        int[] closest = new int[PARITY_STRIKES + 1];
        int count = 0;
        for (int row = 0; row < mids.size(); row++) {
            if (mids.hasBothLegs(row)) {
                int place = count;
                for (; place > 0 && distance(mids, closest[place - 1]) > distance(mids, row); place--) {
                    closest[place] = closest[place - 1];
                }
                closest[place] = row;
                count = Math.min(count + 1, PARITY_STRIKES);
            }
        }
        if (count < MIN_PARITY_STRIKES || distance(mids, closest[count - 1]) * usdPerUnit >= term.forward()) {
            return 0;
        }
        double[] forwards = new double[count];
        Arrays.setAll(forwards, i -> Forward.parityAt(mids, closest[i]));
        Arrays.sort(forwards);
        return (forwards[(count - 1) / 2] + forwards[count / 2]) / 2;
    }

    private static double distance(PricedChain mids, int row) {
        return Math.abs(mids.callLessPut(row));
    }
}
