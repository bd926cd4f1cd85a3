package io.volgrid.ops.calc;

import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Warning;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.TextTable;
import io.volgrid.ops.command.WarningTable;
import io.volgrid.protocol.values.Numbers;
import io.volgrid.protocol.values.ValueCsv;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Prints one cut's values and their explanations as tables, and the explanations as CSV. */
final class ValueTables {
    /** The header of an explanation as CSV: the value's columns, a strike's columns, then the value's warnings. */
    static final String STRIKES_HEADER = ValueCsv.LEADING_HEADER
            + ",expiry,used,strike,side,price,delta_k,contribution,left_out,strike_warnings,warnings";

    private static final String INDENT = "  ";
    private static final int DIGITS = 7;

    private ValueTables() {}

    static void printValues(List<IndexValue> values, Lines out) {
        TextTable table = new TextTable("index", "time", ">value", "status", "reason", ">fee %", "warnings");
        WarningTable messages = new WarningTable("index");
        for (IndexValue value : values) {
            table.add(
                    value.index(),
                    Millis.iso(value.timeMillis()),
                    Objects.toString(value.rounded(), "-"),
                    value.status().code(),
                    codeOf(value.reason()),
                    TextTable.fixed(value.reading().figures().get(Dvix.FEE_PERCENT), 4),
                    ValueCsv.codes(value.warnings()));
            messages.add(value.index(), value.warnings());
        }
        table.print(out, "");
        messages.print(out);
        printTerms(values, out);
        printMembers(values, out);
    }

    static void printStrikes(Explanation explanation, Lines out) {
        for (Explanation.Expiry expiry : explanation.expiries()) {
            Term term = expiry.term();
            String outcome = term == null
                    ? codeOf(expiry.reason())
                    : term.measure().name().toLowerCase(Locale.ROOT) + " " + TextTable.fixed(term.value(), 8)
                            + ", of which " + TextTable.fixed(expiry.adjustment(), 8) + " belongs to no strike";
            String expiryCodes = codesAtNoStrike(expiry, explanation);
            out.add("");
            out.add(explanation.value().index() + ", expiry " + Millis.iso(expiry.expiryMillis())
                    + (expiry.used() ? ": " : " (not used): ") + outcome
                    + (expiryCodes.isEmpty() ? "" : "; warnings: " + expiryCodes));
            TextTable table =
                    new TextTable(">strike", "side", ">price USD", ">delta K", ">contribution", "left out", "warnings");
            for (Explanation.Strike strike : expiry.strikes()) {
                boolean isUsed = strike.leftOut() == null;
                table.add(
                        TextTable.significant(strike.strike(), DIGITS),
                        sideOf(strike),
                        strike.priceUsd() == 0 ? "" : TextTable.fixed(strike.priceUsd(), priceDecimals(expiry)),
                        isUsed ? TextTable.significant(strike.deltaK(), DIGITS) : "",
                        isUsed ? TextTable.fixed(strike.contribution(), 8) : "",
                        Objects.toString(strike.leftOut(), ""),
                        codesAt(strike, expiry, explanation));
            }
            table.print(out, INDENT);
        }
    }

    /** A row per strike, and an adjustment row per expiry, so that an expiry's contributions sum to its term. */
    static void printStrikesAsCsv(Explanation explanation, Lines out) {
        String value = ValueCsv.leadingCells(explanation.value());
        String warnings = ValueCsv.codes(explanation.value().warnings());
        if (explanation.expiries().isEmpty()) {
            out.add(value + ",,,,,,,,,," + warnings);
        }
        for (Explanation.Expiry expiry : explanation.expiries()) {
            String start = value + "," + Millis.iso(expiry.expiryMillis()) + "," + expiry.used();
            for (Explanation.Strike strike : expiry.strikes()) {
                out.add(String.join(
                        ",",
                        start,
                        Numbers.text(strike.strike()),
                        sideOf(strike),
                        Numbers.text(strike.priceUsd()),
                        Numbers.text(strike.deltaK()),
                        Numbers.text(strike.contribution()),
                        Objects.toString(strike.leftOut(), ""),
                        codesAt(strike, expiry, explanation),
                        warnings));
            }
            out.add(start + ",,adjustment,,," + Numbers.text(expiry.adjustment()) + "," + codeOf(expiry.reason()) + ","
                    + codesAtNoStrike(expiry, explanation) + "," + warnings);
        }
    }

    static String codeOf(@Nullable Reason reason) {
        return reason == null ? "" : reason.code();
    }

    private static String codesAt(Explanation.Strike strike, Explanation.Expiry expiry, Explanation explanation) {
        return codes(expiry, explanation, warning -> isAt(strike, warning));
    }

    /** The codes of the expiry's warnings that name none of its strikes. */
    private static String codesAtNoStrike(Explanation.Expiry expiry, Explanation explanation) {
        return codes(
                expiry, explanation, warning -> expiry.strikes().stream().noneMatch(strike -> isAt(strike, warning)));
    }

    private static String codes(Explanation.Expiry expiry, Explanation explanation, Predicate<Warning> wanted) {
        return ValueCsv.codes(explanation.value().warnings().stream()
                .filter(warning -> Objects.equals(warning.expiryMillis(), expiry.expiryMillis()))
                .filter(wanted)
                .toList());
    }

    private static boolean isAt(Explanation.Strike strike, Warning warning) {
        return Objects.equals(warning.strike(), strike.strike());
    }

    private static void printTerms(List<IndexValue> values, Lines out) {
        TextTable table = new TextTable(
                "index",
                "expiry",
                ">days",
                ">forward",
                ">atm",
                ">strikes",
                ">lowest",
                ">highest",
                ">variance",
                ">vol %",
                ">skewness");
        for (IndexValue value : values) {
            for (Term term : value.reading().terms()) {
                boolean isVariance = term.measure() == Term.Measure.VARIANCE;
                table.add(
                        value.index(),
                        Millis.iso(term.expiryMillis()),
                        TextTable.fixed(term.years() * Millis.YEAR / Millis.DAY, 2),
                        TextTable.fixed(term.forward(), term.forward() < 100 ? 6 : 2),
                        TextTable.significant(term.atm(), DIGITS),
                        Integer.toString(term.strikes()),
                        TextTable.significant(term.lowest(), DIGITS),
                        TextTable.significant(term.highest(), DIGITS),
                        isVariance ? TextTable.fixed(term.value(), 6) : "",
                        isVariance ? TextTable.fixed(100 * Math.sqrt(term.value()), 2) : "",
                        isVariance ? "" : TextTable.fixed(term.value(), 6));
            }
        }
        table.printAsSection(out);
    }

    private static void printMembers(List<IndexValue> values, Lines out) {
        for (IndexValue value : values) {
            TextTable table = new TextTable("member of " + value.index(), ">value", ">market value USD", ">weight");
            for (Reading.Member member : value.reading().members()) {
                table.add(
                        member.index(),
                        TextTable.fixed(member.raw(), 2),
                        TextTable.fixed(member.marketCapUsd(), 0),
                        TextTable.fixed(member.weight(), 4));
            }
            table.printAsSection(out);
        }
    }

    private static int priceDecimals(Explanation.Expiry expiry) {
        return expiry.strikes().get(0).strike() < 100 ? 6 : 2;
    }

    private static String sideOf(Explanation.Strike strike) {
        return strike.side().name().toLowerCase(Locale.ROOT);
    }
}
