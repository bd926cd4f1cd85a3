package io.volgrid.calculators.quality;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.DeltaCut;
import io.volgrid.calculators.method.Findings;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Strip;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.method.Traits;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Runs a method's two steps with the warning rules. It changes no number, except that a frozen expiry has no term. */
public final class CheckedCalculator {
    /**
     * Stored with each value. Raise it when a rule's warnings change: {@code verify} compares only the warnings
     * of this revision, and nodes of different revisions ignore each other's findings.
     */
    public static final int RULES_REVISION = 1;

    /** In a method with a delta threshold, a wing is short if its last delta is this far above the threshold. */
    private static final double WING_DELTA_MARGIN = 0.06;

    private final Calculator method;
    private final Traits traits;
    private final @Nullable DeltaCut wingDelta;

    public CheckedCalculator(Calculator method) {
        this.method = method;
        traits = method.traits();
        wingDelta = traits.cutDelta().isPresent()
                ? new DeltaCut(Math.min(traits.cutDelta().getAsDouble() + WING_DELTA_MARGIN, 0.5))
                : null;
    }

    /** Whether this revision of the rules checked the result. A node of another release may not have applied it. */
    public static boolean isChecked(TermResult result) {
        return result.findings() != null && result.findings().rulesRevision() == RULES_REVISION;
    }

    /** As {@link Calculator#term}, with findings. */
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        if (chain.context().frozen()) {
            return Strip.without(chain, Reason.BOOKS_FROZEN, log).with(new Findings(RULES_REVISION, List.of(), null));
        }
        // The rules check the current market, so they use the term calculated without the method's memory.
        StrikeLog checked = memory.isEmpty() && log.isOn() ? log : StrikeLog.recording();
        TermResult current = method.term(chain, List.of(), checked);
        TermResult result = memory.isEmpty() ? current : method.term(chain, memory, log);
        Term term = current.term();
        return result.with(new Findings(
                RULES_REVISION,
                term == null ? List.of() : find(chain, term, checked),
                result.equals(current) ? null : current));
    }

    /** As {@link Calculator#blend}, with warnings. */
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        Reading reading = method.blend(facts, tenorMillis, candidates, terms);
        Double raw = reading.raw();
        if (raw == null) {
            return reading;
        }
        ValueRules rules = new ValueRules(raw, reading.terms(), facts.cutMillis(), tenorMillis);
        for (Term term : reading.terms()) {
            TermResult result = terms.apply(term.expiryMillis());
            if (result.findings() != null && isChecked(result)) {
                rules.addFindings(term, result.findings());
            }
        }
        rules.checkExpiries(candidates, traits);
        if (method.hasMemory() && !reading.terms().isEmpty()) {
            rules.checkMemory(method.blend(facts, tenorMillis, candidates, expiry -> withoutMemory(terms.apply(expiry)))
                    .raw());
        }
        for (Reading.Member member : reading.members()) {
            Tick.Member tick = facts.member(member.index());
            if (tick != null) {
                rules.addMember(member.index(), tick.warnings());
            }
        }
        return reading.withWarnings(rules.warnings());
    }

    private List<Findings.Finding> find(Chain chain, Term term, StrikeLog log) {
        FindingList findings = new FindingList(term);
        UsedStrikes strip = new UsedStrikes(chain, term, log, traits);
        new StripRules(chain, term, strip, findings).check(traits, wingDelta);
        ChainRules chainRules = new ChainRules(chain, term, findings);
        chainRules.checkQuotes();
        chainRules.checkForward(strip);
        if (traits.usesSpot()) {
            chainRules.checkSpot();
        }
        if (log.unpricedAtm() > 0) {
            findings.add(Rule.ATM_UNPRICED, null, null, 0, log.unpricedAtm());
        }
        return findings.largest();
    }

    private static TermResult withoutMemory(TermResult result) {
        Findings findings = result.findings();
        return findings == null || findings.withoutMemory() == null ? result : findings.withoutMemory();
    }
}
