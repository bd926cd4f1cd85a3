package io.volgrid.calculators.state;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class GuardedCalculatorTest {
    /** Throws for its one term, and would publish 50 without it. */
    private static final class Faulty implements Calculator {
        @Override
        public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
            return List.of(1L);
        }

        @Override
        public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
            throw new ArithmeticException();
        }

        @Override
        public Reading blend(
                MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
            terms.apply(1);
            return Reading.of(50, List.of());
        }
    }

    @Test
    void aMethodThatThrowsGivesAReasonAndNoNumber() {
        Calculator guarded = new GuardedCalculator(new Faulty());
        MarketFacts facts = new MarketFacts(0, 1, 0, List.of());

        Reading failed =
                guarded.blend(facts, Millis.DAY, List.of(1L), expiry -> guarded.term(null, List.of(), StrikeLog.OFF));
        Reading thin = guarded.blend(facts, Millis.DAY, List.of(1L), expiry -> TermResult.missing(Reason.NO_ATM));

        assertEquals(Reading.missing(Reason.CALCULATION_FAILED, List.of()), failed);
        assertEquals(50, thin.raw());
    }
}
