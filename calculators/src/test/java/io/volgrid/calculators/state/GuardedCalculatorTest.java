package io.volgrid.calculators.state;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class GuardedCalculatorTest {
    private static final Chain CHAIN = new ChainBuilder().small().build();
    private static final MarketFacts FACTS = new MarketFacts(ChainBuilder.CUT, 1, 0, List.of());
    private static final Reading FAILED = Reading.missing(Reason.CALCULATION_FAILED, List.of());

    private final List<String> reported = new ArrayList<>();
    private final GuardedCalculator guarded = new GuardedCalculator(
            "mine",
            new Faulty(),
            (index, cutMillis, cause) ->
                    reported.add(index + " " + (cutMillis - ChainBuilder.CUT) + " " + cause.getMessage()));

    /** Throws in every step, except in a blend with a candidate, which gives 50 regardless of its term. */
    private static final class Faulty implements Calculator {
        @Override
        public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
            throw new ArithmeticException("candidates");
        }

        @Override
        public List<Double> remember(Chain chain, List<Double> memory) {
            throw new ArithmeticException("remember");
        }

        @Override
        public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
            throw new ArithmeticException("term");
        }

        @Override
        public Reading blend(
                MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
            if (candidates.isEmpty()) {
                throw new ArithmeticException("blend");
            }
            terms.apply(1);
            return Reading.of(50, List.of());
        }
    }

    @Test
    void aMethodThatThrowsGivesAReasonAndNoNumber() {
        Reading failed =
                guarded.blend(FACTS, Millis.DAY, List.of(1L), expiry -> guarded.term(CHAIN, List.of(), StrikeLog.OFF));
        Reading thin = guarded.blend(FACTS, Millis.DAY, List.of(1L), expiry -> TermResult.missing(Reason.NO_ATM));

        assertEquals(FAILED, failed);
        assertEquals(50, thin.raw());
        assertEquals(List.of("mine 0 term"), reported);
    }

    @Test
    void theListenerReceivesAnExceptionFromEveryStep() {
        assertNull(guarded.candidates(ChainBuilder.CUT, Millis.DAY, List.of()));
        assertNull(guarded.remember(CHAIN, List.of()));
        assertEquals(FAILED, guarded.blend(FACTS, Millis.DAY, List.of(), expiry -> null));

        assertEquals(List.of("mine 0 candidates", "mine 0 remember", "mine 0 blend"), reported);
    }
}
