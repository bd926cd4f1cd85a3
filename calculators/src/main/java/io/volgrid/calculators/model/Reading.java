package io.volgrid.calculators.model;

import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A method's result for one cut, before any republishing. It has either a finite number or a reason: the constructors
 * throw {@link IllegalArgumentException} otherwise.
 *
 * @param raw the unrounded number, in index points
 * @param terms the terms that were blended, earliest first; with a reason, those that could be calculated
 * @param figures further numbers by their public names, such as {@code fee_percent}
 * @param members a composite's parts; empty for any other index
 * @param warnings the reasons to doubt the number; empty if there is no number
 */
public record Reading(
        @Nullable Double raw,
        @Nullable Reason reason,
        List<Term> terms,
        SortedMap<String, Double> figures,
        List<Member> members,
        List<Warning> warnings) {
    /** A member of a composite. The weights of all members add up to 1. */
    public record Member(String index, double raw, double marketCapUsd, double weight) {}

    public Reading {
        if ((raw == null) == (reason == null) || (raw != null && !Double.isFinite(raw))) {
            throw new IllegalArgumentException("raw " + raw + ", reason " + reason);
        }
        terms = List.copyOf(terms);
        figures = figures.isEmpty()
                ? Collections.emptySortedMap()
                : Collections.unmodifiableSortedMap(new TreeMap<>(figures));
        members = List.copyOf(members);
        // A node of release 0.1.0 sends none.
        warnings = warnings == null ? List.of() : List.copyOf(warnings);
    }

    /** Creates a reading without warnings. */
    public Reading(
            @Nullable Double raw,
            @Nullable Reason reason,
            List<Term> terms,
            SortedMap<String, Double> figures,
            List<Member> members) {
        this(raw, reason, terms, figures, members, List.of());
    }

    /** {@return a reading with a finite number and the terms behind it} */
    public static Reading of(double raw, List<Term> terms) {
        return new Reading(raw, null, terms, Collections.emptySortedMap(), List.of());
    }

    /** {@return a reading without a number, with the terms that could be calculated} */
    public static Reading missing(Reason reason, List<Term> terms) {
        return new Reading(null, reason, terms, Collections.emptySortedMap(), List.of());
    }

    /** {@return a copy with one figure added or replaced} */
    public Reading withFigure(String name, double figure) {
        SortedMap<String, Double> more = new TreeMap<>(figures);
        more.put(name, figure);
        return new Reading(raw, reason, terms, more, members, warnings);
    }

    /** {@return a copy with these warnings in place of its own} */
    public Reading withWarnings(List<Warning> others) {
        return new Reading(raw, reason, terms, figures, members, others);
    }
}
