package io.volgrid.calculators.method;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class ExpiryChoiceTest {
    private static final long CUT = ChainBuilder.CUT;
    private static final long TENOR = 30 * Millis.DAY;

    private static long day(double days) {
        return CUT + Math.round(days * Millis.DAY);
    }

    private static List<Calculator.Listing> monthlies(double... days) {
        return Arrays.stream(days)
                .mapToObj(daysLeft -> new Calculator.Listing(day(daysLeft), true))
                .toList();
    }

    private static TermResult term(long expiryMillis, double value) {
        return TermResult.of(new Term(
                expiryMillis, Millis.years(expiryMillis - CUT), 100, 100.0, 5, 80, 120, Term.Measure.VARIANCE, value));
    }

    private static Reading read(String method, List<Calculator.Listing> listings, LongFunction<TermResult> terms) {
        Calculator calculator = ChainBuilder.calculator(method);
        return calculator.blend(
                new MarketFacts(CUT, 100, 0, List.of()), TENOR, calculator.candidates(CUT, TENOR, listings), terms);
    }

    @Test
    void aMonthlyIsUsedUntilExactlyItsRoll() {
        Map.of("bitvol", 2, "bitskew", 2, "bvx", 3).forEach((method, days) -> {
            Calculator calculator = ChainBuilder.calculator(method);
            List<Calculator.Listing> listings = monthlies(days, 30, 65);
            assertEquals(List.of(day(days), day(30)), calculator.candidates(CUT, TENOR, listings));
            assertEquals(List.of(day(30), day(65)), calculator.candidates(CUT + 1, TENOR, listings));
        });
    }

    @Test
    void longerTenorsFollowTheMonthliesOnlyWhenAsked() {
        List<Calculator.Listing> listings = monthlies(10, 40, 70, 100);
        long tenor = 60 * Millis.DAY;

        assertEquals(List.of(day(10), day(40)), ChainBuilder.calculator("bvx").candidates(CUT, tenor, listings));
        assertEquals(
                List.of(day(40), day(70)),
                ChainBuilder.calculator("bvx", "expiries", "around-tenor").candidates(CUT, tenor, listings));
    }

    @Test
    void theBlendIsLinearInTotalVariance() {
        // By hand: w = 1/3, so variance = (1.00 + 8 * 0.28) / 9 = 0.60 squared.
        LongFunction<TermResult> terms = expiry -> term(expiry, expiry == day(10) ? 1 : 0.28);

        for (String method : List.of("bitvol", "bvx", "vxbt")) {
            assertEquals(60, read(method, monthlies(10, 40), terms).raw(), 1e-12);
        }
        assertEquals(
                60 * Math.sqrt(364.0 / 365),
                read("dvix", monthlies(10, 40), terms).raw(),
                1e-12);
        assertEquals(100 - 10 * 0.52, read("bitskew", monthlies(10, 40), terms).raw(), 1e-12);
    }

    @Test
    void monthliesExtrapolateAndMayThenGoNegative() {
        // By hand: w = 7/6, so variance = (7 * 35 * 0.36 - 65 * v) / 180.
        assertEquals(
                60,
                read("bitvol", monthlies(35, 65), expiry -> term(expiry, 0.36)).raw(),
                1e-12);
        Reading negative = read("bitvol", monthlies(35, 65), expiry -> term(expiry, expiry == day(35) ? 0.36 : 2));
        assertEquals(Reason.NEGATIVE_VARIANCE, negative.reason());
        assertEquals(2, negative.terms().size());
        assertEquals(
                Reason.NO_EXPIRIES,
                read("vxbt", monthlies(35, 65), expiry -> term(expiry, 0.36)).reason());
    }

    @Test
    void aBracketTakesTheTenorItselfAsNearAndSkipsFailedExpiries() {
        Reading reading = read(
                "vxbt",
                monthlies(20, 30, 31, 40, 50),
                expiry -> expiry == day(31) ? TermResult.missing(Reason.NO_ATM) : term(expiry, 0.36));

        assertEquals(
                List.of(day(30), day(40)),
                reading.terms().stream().map(Term::expiryMillis).toList());
    }

    @Test
    void aBracketNeedsAnHourLeft() {
        List<Calculator.Listing> listings = monthlies(1.0 / 24, 40);
        Calculator vxbt = ChainBuilder.calculator("vxbt");

        assertEquals(2, vxbt.candidates(CUT, TENOR, listings).size());
        assertEquals(List.of(day(40)), vxbt.candidates(CUT + 1, TENOR, listings));
    }

    @Test
    void aSingleExpiryShowsItsTermBesideTheReason() {
        for (String method : Methods.names()) {
            for (double days : new double[] {0.01, 12, 50}) {
                Reading reading =
                        read(method, List.of(new Calculator.Listing(day(days), false)), expiry -> term(expiry, 0.36));
                assertEquals(
                        Reading.missing(
                                Reason.NO_EXPIRIES,
                                List.of(term(day(days), 0.36).term())),
                        reading);
            }
            assertEquals(Reading.missing(Reason.NO_EXPIRIES, List.of()), read(method, List.of(), expiry -> null));
        }
    }

    @Test
    void aFailureThatForbidsRepublishingWins() {
        Reading reading = read(
                "bvx",
                monthlies(10, 40),
                expiry -> TermResult.missing(expiry == day(10) ? Reason.TOO_FEW_STRIKES : Reason.NO_FORWARD));

        assertEquals(Reason.NO_FORWARD, reading.reason());
    }
}
