package io.volgrid.calculators.quality;

import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Findings;
import io.volgrid.calculators.method.MonthlyPair;
import io.volgrid.calculators.method.Traits;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Warning;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects one value's warnings: its terms' findings in index points, and the rules on its choice of expiries. */
final class ValueRules {
    /** A tenor this many times as long as the later expiry is extrapolated too far. */
    private static final double MAX_EXTRAPOLATION = 1.1;

    private static final double MEAN_FORWARD_POINTS = 1;

    /** Warnings without points name a cause and come first. The rest follow by size. */
    private static final Comparator<Warning> ORDER =
            Comparator.comparing(Warning::points, Comparator.nullsFirst(Comparator.<Double>reverseOrder()));

    private final double raw;
    private final List<Term> terms;
    private final long cutMillis;
    private final long tenorMillis;
    private final List<Warning> warnings = new ArrayList<>();

    ValueRules(double raw, List<Term> terms, long cutMillis, long tenorMillis) {
        this.raw = raw;
        this.terms = terms;
        this.cutMillis = cutMillis;
        this.tenorMillis = tenorMillis;
    }

    void addFindings(Term term, Findings findings) {
        // A volatility of 100 √(V / τ) moves by 5000 / (raw τ) for each unit of total variance V.
        double pointsPerExposure = weightOf(term)
                * (term.measure() == Term.Measure.SKEWNESS ? 1 : 5_000 / (raw * Millis.years(tenorMillis)));
        for (Findings.Finding finding : findings.list()) {
            Rule rule = Rule.valueOf(finding.rule());
            double points = finding.exposure() * pointsPerExposure;
            if (rule.warnsOf(points) && !followsFromStrayPrice(finding, findings, pointsPerExposure)) {
                add(
                        rule.code,
                        subject(finding, term) + " " + rule.describe(finding.numbers()),
                        finding.instrument(),
                        term.expiryMillis(),
                        finding.strike(),
                        rule.thresholdPoints == 0 ? null : points);
            }
        }
    }

    /** A stray price can also trigger the gap and short-wing rules next to it. Only the price is then reported. */
    private static boolean followsFromStrayPrice(Findings.Finding finding, Findings all, double pointsPerExposure) {
        Rule rule = Rule.valueOf(finding.rule());
        for (Findings.Finding other : all.list()) {
            Rule cause = Rule.valueOf(other.rule());
            boolean explains = switch (rule) {
                case SHORT_WING -> cause == Rule.RISING_END && Objects.equals(finding.strike(), other.strike());
                case STRIKE_GAP ->
                    (cause == Rule.OFF_CURVE || cause == Rule.RISING_END)
                            && finding.numbers().contains(other.strike())
                            && finding.exposure() < other.exposure();
                default -> false;
            };
            if (explains && cause.warnsOf(other.exposure() * pointsPerExposure)) {
                return true;
            }
        }
        return false;
    }

    void checkExpiries(List<Long> candidates, Traits traits) {
        if (terms.size() != 2) {
            return;
        }
        long near = terms.get(0).expiryMillis();
        long next = terms.get(1).expiryMillis();
        double nearOffset = (double) (near - cutMillis - tenorMillis) / tenorMillis;
        double nextOffset = (double) (next - cutMillis - tenorMillis) / tenorMillis;
        if (Math.abs(nearOffset * nextOffset) > 1 || tenorMillis > MAX_EXTRAPOLATION * (next - cutMillis)) {
            String message = "the tenor of " + days(tenorMillis) + " days is "
                    + (nearOffset * nextOffset > 0 ? "extrapolated" : "interpolated") + " from expiries of "
                    + days(near - cutMillis) + " and " + days(next - cutMillis) + " days";
            if (nextOffset < 0 && traits.takesFirstTwoMonthlies()) {
                message += "; set " + MonthlyPair.EXPIRIES.name() + " = around-tenor to use later ones";
            }
            add("far-expiries", message, null, Math.abs(nearOffset) > Math.abs(nextOffset) ? near : next, null, null);
        }
        for (long expiry : candidates) {
            if (near < expiry && expiry < next) {
                add(
                        "expiry-skipped",
                        expiryText(expiry) + " is nearer the tenor than one that was used, but has no usable term",
                        null,
                        expiry,
                        null,
                        null);
            }
        }
    }

    /** {@code current} is the value without the method's memory, which is dVIX's mean forward; null if it has none. */
    void checkMemory(@Nullable Double current) {
        if (current != null && Math.abs(current - raw) <= MEAN_FORWARD_POINTS) {
            return;
        }
        long expiry = terms.stream()
                .max(Comparator.comparingDouble(this::weightOf))
                .orElseThrow()
                .expiryMillis();
        add(
                "mean-forward",
                "the day's mean forward lags the market: at the current forward "
                        + (current == null ? "there is no value" : "the value is " + rounded(current, 2)),
                null,
                expiry,
                null,
                current == null ? null : Math.abs(current - raw));
    }

    void addMember(String index, List<Warning> ofMember) {
        ofMember.forEach(warning -> warnings.add(warning.withMessage(index + ": " + warning.message())));
    }

    /** The sorted warnings, within the limit per value: the first of each code, then the first of the rest. */
    List<Warning> warnings() {
        warnings.sort(ORDER);
        if (warnings.size() <= Warning.MAX_PER_VALUE) {
            return warnings;
        }
        long spare = Warning.MAX_PER_VALUE
                - warnings.stream().map(Warning::code).distinct().count();
        Set<String> codes = new HashSet<>();
        List<Warning> kept = new ArrayList<>();
        for (Warning warning : warnings) {
            if (kept.size() < Warning.MAX_PER_VALUE && (codes.add(warning.code()) || spare-- > 0)) {
                kept.add(warning);
            }
        }
        return kept;
    }

    private double weightOf(Term term) {
        if (terms.size() != 2) {
            return 1.0 / terms.size();
        }
        double near =
                Blend.nearWeight(terms.get(0).expiryMillis(), terms.get(1).expiryMillis(), cutMillis + tenorMillis);
        return Math.abs(term.expiryMillis() == terms.get(0).expiryMillis() ? near : 1 - near);
    }

    private void add(
            String code,
            String message,
            @Nullable String instrument,
            long expiryMillis,
            @Nullable Double strike,
            @Nullable Double points) {
        Double finite = points != null && Double.isFinite(points) ? points : null;
        warnings.add(new Warning(code, "", instrument, expiryMillis, strike, finite, null).withMessage(message));
    }

    private static String subject(Findings.Finding finding, Term term) {
        if (finding.instrument() != null) {
            return finding.instrument();
        }
        return (finding.strike() == null ? "" : "the price at " + Rule.text(finding.strike()) + " in ")
                + expiryText(term.expiryMillis());
    }

    private static String expiryText(long expiryMillis) {
        return "the expiry " + Millis.iso(expiryMillis);
    }

    private static String days(long millis) {
        return rounded((double) millis / Millis.DAY, 1);
    }

    private static String rounded(double number, int decimals) {
        return BigDecimal.valueOf(number)
                .setScale(decimals, RoundingMode.HALF_UP)
                .stripTrailingZeros()
                .toPlainString();
    }
}
