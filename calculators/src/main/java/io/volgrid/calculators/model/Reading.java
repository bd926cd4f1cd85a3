package io.volgrid.calculators.model;

import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a method made of one cut: a number or a reason, with what stood behind it.
 *
 * @param terms the terms that were blended; beside a reason, those that could be calculated
 * @param figures further numbers by their public names, such as {@code fee_percent}
 * @param members a composite's parts
 * @param warnings the reasons to doubt the number; empty when there is none, or no number
 */
public record Reading(
        @Nullable Double raw,
        @Nullable Reason reason,
        List<Term> terms,
        SortedMap<String, Double> figures,
        List<Member> members,
        List<Warning> warnings) {
    /** A member of a composite. Weights add up to 1. */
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

    /** A reading without warnings. */
    public Reading(
            @Nullable Double raw,
            @Nullable Reason reason,
            List<Term> terms,
            SortedMap<String, Double> figures,
            List<Member> members) {
        this(raw, reason, terms, figures, members, List.of());
    }

    public static Reading of(double raw, List<Term> terms) {
        return new Reading(raw, null, terms, Collections.emptySortedMap(), List.of());
    }

    public static Reading missing(Reason reason, List<Term> terms) {
        return new Reading(null, reason, terms, Collections.emptySortedMap(), List.of());
    }

    public Reading withFigure(String name, double figure) {
        SortedMap<String, Double> more = new TreeMap<>(figures);
        more.put(name, figure);
        return new Reading(raw, reason, terms, more, members, warnings);
    }

    /** The same reading with these warnings in place of its own. */
    public Reading withWarnings(List<Warning> others) {
        return new Reading(raw, reason, terms, figures, members, others);
    }
}
