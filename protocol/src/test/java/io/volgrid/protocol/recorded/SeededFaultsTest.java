package io.volgrid.protocol.recorded;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.engine.Engine;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Term;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Measures false and missed warnings on real chains, and prints the figures that docs/warnings.md quotes. */
class SeededFaultsTest {
    private static final Engine ENGINE = Engine.withDefaults().onFailure((index, cutMillis, cause) -> {
        throw new AssertionError(index + " failed", cause);
    });
    private static final long SEED = Long.getLong("volgrid.faultSeed", 11);

    private final Map<String, Share> shares = new TreeMap<>();

    private static final class Share {
        private int part;
        private int whole;

        double percent() {
            return 100.0 * part / whole;
        }
    }

    @Test
    void threeMonthsOfDeribit() throws IOException {
        measure("deribit-2026", RecordedChain.deribit2026(), 1);
    }

    @Test
    void twoAssetsOnTwoVenues() throws IOException {
        measure("two-venues", RecordedChain.twoVenues(), 10);
    }

    private void measure(String name, List<RecordedChain> chains, int rounds) {
        SplittableRandom random = new SplittableRandom(SEED);
        for (RecordedChain chain : chains) {
            List<IndexValue> clean = ENGINE.calculate(chain.ticks());
            assertEquals(5, clean.size());
            List<Term> terms = new ArrayList<>();
            for (IndexValue value : clean) {
                count("clean, has a value", value.raw() != null);
                if (value.raw() != null) {
                    count("clean, warned", !value.warnings().isEmpty());
                    terms.addAll(value.reading().terms());
                }
            }
            for (int round = 0; round < rounds; round++) {
                for (SeededFault fault : SeededFault.values()) {
                    RecordedChain damaged = fault.damage(chain, terms.get(random.nextInt(terms.size())), random);
                    compare(fault, clean, ENGINE.calculate(damaged.ticks()));
                }
            }
        }

        shares.forEach((what, share) -> System.out.printf(
                Locale.ROOT, "%s, %s: %d of %d, %.1f%%%n", name, what, share.part, share.whole, share.percent()));
        assertTrue(shares.get("clean, has a value").percent() >= 98);
        assertTrue(shares.get("clean, warned").percent() <= 3);
        assertTrue(shares.get("moved, warned").percent() >= 95);
        for (SeededFault fault : SeededFault.values()) {
            assertTrue(shares.containsKey("moved by " + fault + ", warned"), fault + " moved no value");
        }
    }

    private void compare(SeededFault fault, List<IndexValue> clean, List<IndexValue> damaged) {
        for (int i = 0; i < clean.size(); i++) {
            IndexValue before = clean.get(i);
            IndexValue after = damaged.get(i);
            if (before.raw() != null
                    && before.warnings().isEmpty()
                    && after.raw() != null
                    && Math.abs(after.raw() - before.raw()) > 1) {
                count("moved, warned", !after.warnings().isEmpty());
                count("moved by " + fault + ", warned", !after.warnings().isEmpty());
            }
        }
    }

    private void count(String what, boolean holds) {
        Share share = shares.computeIfAbsent(what, unused -> new Share());
        share.whole++;
        share.part += holds ? 1 : 0;
    }
}
