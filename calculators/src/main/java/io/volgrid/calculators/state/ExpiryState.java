package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Holds one expiry's prices, builds its chain and calculates its terms. */
public final class ExpiryState {
    private static final Comparator<Slot> BY_STRIKE = Comparator.<Slot>comparingDouble(slot -> slot.instrument.strike())
            .thenComparing(slot -> slot.instrument.name());

    private final Map<String, Slot> slots = new HashMap<>();
    private final SortedMap<String, List<Double>> memories;
    private final Map<String, Configured> calculators = new HashMap<>();
    private final FailureListener onFailure;
    private @Nullable List<Slot> byStrike;

    private static final class Slot {
        private final Instrument instrument;
        private Prices prices = Prices.NONE;

        Slot(Instrument instrument) {
            this.instrument = instrument;
        }
    }

    private record Configured(IndexSpec spec, GuardedCalculator calculator, String memoryKey, String termKey) {}

    /** Starts with no prices, and with the result of an earlier {@link #memories()}. */
    public ExpiryState(Map<String, List<Double>> memories, FailureListener onFailure) {
        this.memories = new TreeMap<>(memories);
        this.onFailure = onFailure;
    }

    /** Takes a memory from an export's opening, before the first cut. */
    public void restore(Tick.Memory memory) {
        memories.put(Opening.keyOf(memory), memory.numbers());
    }

    public void report(Instrument instrument, Prices prices) {
        Slot slot = slots.get(instrument.name());
        if (slot == null || !slot.instrument.equals(instrument)) {
            slot = new Slot(instrument);
            slots.put(instrument.name(), slot);
            byStrike = null;
        }
        slot.prices = prices;
    }

    /** Closes the cut. The result is valid until the next {@link #report}. */
    public Terms close(ExpiryCut cut) {
        if (slots.keySet().removeAll(cut.removed())) {
            byStrike = null;
        }
        Terms terms = new Terms(cut);
        for (ExpiryCut.Request request : cut.requests()) {
            Configured index = configured(request.index(), request.spec());
            if (index.calculator().hasMemory() && !request.betweenSamples()) {
                List<Double> remembered = index.calculator().remember(terms.chain(), memory(index));
                if (remembered == null) {
                    terms.results.put(index.termKey(), TermResult.missing(Reason.CALCULATION_FAILED));
                } else {
                    memories.put(index.memoryKey(), remembered);
                }
            }
        }
        return terms;
    }

    public SortedMap<String, List<Double>> memories() {
        return new TreeMap<>(memories);
    }

    /** An expiry's terms at one cut. Each is calculated when first asked for, once for all indices that share it. */
    public final class Terms {
        private final ExpiryCut cut;
        private final Map<String, TermResult> results = new HashMap<>();
        private @Nullable Chain chain;

        private Terms(ExpiryCut cut) {
            this.cut = cut;
        }

        public TermResult term(String index, IndexSpec spec) {
            return results.computeIfAbsent(
                    configured(index, spec).termKey(), key -> explain(index, spec, StrikeLog.OFF));
        }

        public TermResult explain(String index, IndexSpec spec, StrikeLog log) {
            Configured configured = configured(index, spec);
            return configured.calculator().term(chain(), memory(configured), log);
        }

        public Chain chain() {
            if (chain == null) {
                chain = buildChain(cut);
            }
            return chain;
        }
    }

    private List<Double> memory(Configured index) {
        return memories.getOrDefault(index.memoryKey(), List.of());
    }

    private Configured configured(String index, IndexSpec spec) {
        Configured known = calculators.get(index);
        if (known == null || !known.spec().equals(spec)) {
            GuardedCalculator calculator = new GuardedCalculator(index, spec, onFailure);
            String memoryKey = Opening.memoryKey(index, spec.method(), spec.revision());
            String termKey = calculator.hasMemory()
                    ? memoryKey
                    : spec.method() + "/" + spec.revision() + spec.parameters().values();
            known = new Configured(spec, calculator, memoryKey, termKey);
            calculators.put(index, known);
        }
        return known;
    }

    /** If two options have the same strike and type, the first by name is used. */
    private Chain buildChain(ExpiryCut cut) {
        if (byStrike == null) {
            byStrike = slots.values().stream()
                    .filter(slot -> slot.instrument.kind() != Instrument.Kind.FUTURE)
                    .sorted(BY_STRIKE)
                    .toList();
        }
        List<Chain.Row> rows = new ArrayList<>();
        int next = 0;
        while (next < byStrike.size()) {
            double strike = byStrike.get(next).instrument.strike();
            Slot call = null;
            Slot put = null;
            for (; next < byStrike.size() && byStrike.get(next).instrument.strike() == strike; next++) {
                Slot slot = byStrike.get(next);
                if (slot.instrument.quotedIn() != cut.quotedIn()) {
                    continue;
                }
                if (slot.instrument.kind() == Instrument.Kind.CALL) {
                    call = call == null ? slot : call;
                } else {
                    put = put == null ? slot : put;
                }
            }
            if (call != null || put != null) {
                rows.add(new Chain.Row(
                        strike,
                        call == null ? null : call.prices,
                        put == null ? null : put.prices,
                        call == null ? null : call.instrument.name(),
                        put == null ? null : put.instrument.name()));
            }
        }
        Prices future = null;
        if (cut.future() != null) {
            Slot slot = slots.get(cut.future());
            future = slot == null ? Prices.NONE : slot.prices;
        }
        return new Chain(cut.expiryMillis(), cut.quotedIn(), rows, future, cut.context());
    }
}
