package io.volgrid.ops.cli;

import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import io.volgrid.protocol.values.Numbers;
import io.volgrid.protocol.values.ValueCsv;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The values of one cut and their explanations, for people to read. */
final class ValueTables {
    /** The header of an explanation as CSV: the value's own columns, then one strike's. */
    static final String STRIKES_HEADER =
            ValueCsv.HEADER + ",expiry,used,strike,side,price,delta_k,contribution,left_out";

    private static final String INDENT = "  ";
    private static final int DIGITS = 7;

    private ValueTables() {}

    static void printValues(List<IndexValue> values, Lines out) {
        Table table = new Table("index", "time", ">value", "status", "reason", ">fee %");
        for (IndexValue value : values) {
            table.add(
                    value.index(),
                    Millis.iso(value.timeMillis()),
                    Objects.toString(value.rounded(), "-"),
                    value.status().code(),
                    codeOf(value.reason()),
                    Table.fixed(value.reading().figures().get(Dvix.FEE_PERCENT), 4));
        }
        table.print(out, "");
        printTerms(values, out);
        printMembers(values, out);
    }

    static void printStrikes(Explanation explanation, Lines out) {
        for (Explanation.Expiry expiry : explanation.expiries()) {
            Term term = expiry.term();
            String outcome = term == null
                    ? codeOf(expiry.reason())
                    : term.measure().name().toLowerCase(Locale.ROOT) + " " + Table.fixed(term.value(), 8)
                            + ", of which " + Table.fixed(expiry.adjustment(), 8) + " belongs to no strike";
            out.add("");
            out.add(explanation.value().index() + ", expiry " + Millis.iso(expiry.expiryMillis())
                    + (expiry.used() ? ": " : " (not used): ") + outcome);
            Table table = new Table(">strike", "side", ">price USD", ">delta K", ">contribution", "left out");
            for (Explanation.Strike strike : expiry.strikes()) {
                boolean counts = strike.leftOut() == null;
                table.add(
                        Table.significant(strike.strike(), DIGITS),
                        sideOf(strike),
                        strike.priceUsd() == 0 ? "" : Table.fixed(strike.priceUsd(), priceDecimals(expiry)),
                        counts ? Table.significant(strike.deltaK(), DIGITS) : "",
                        counts ? Table.fixed(strike.contribution(), 8) : "",
                        Objects.toString(strike.leftOut(), ""));
            }
            table.print(out, INDENT);
        }
    }

    /** One row a strike, and one an expiry for its adjustment, so that an expiry's contributions sum to its term. */
    static void printStrikesAsCsv(Explanation explanation, Lines out) {
        String value = ValueCsv.row(explanation.value());
        if (explanation.expiries().isEmpty()) {
            out.add(value + ",,,,,,,,");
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
                        Objects.toString(strike.leftOut(), "")));
            }
            out.add(start + ",,adjustment,,," + Numbers.text(expiry.adjustment()) + "," + codeOf(expiry.reason()));
        }
    }

    static String codeOf(@Nullable Reason reason) {
        return reason == null ? "" : reason.code();
    }

    private static void printTerms(List<IndexValue> values, Lines out) {
        Table table = new Table(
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
                        Table.fixed(term.years() * Millis.YEAR / Millis.DAY, 2),
                        Table.fixed(term.forward(), term.forward() < 100 ? 6 : 2),
                        Table.significant(term.atm(), DIGITS),
                        Integer.toString(term.strikes()),
                        Table.significant(term.lowest(), DIGITS),
                        Table.significant(term.highest(), DIGITS),
                        isVariance ? Table.fixed(term.value(), 6) : "",
                        isVariance ? Table.fixed(100 * Math.sqrt(term.value()), 2) : "",
                        isVariance ? "" : Table.fixed(term.value(), 6));
            }
        }
        if (values.stream().anyMatch(value -> !value.reading().terms().isEmpty())) {
            out.add("");
            table.print(out, "");
        }
    }

    private static void printMembers(List<IndexValue> values, Lines out) {
        for (IndexValue value : values) {
            Table table = new Table("member of " + value.index(), ">value", ">market value USD", ">weight");
            for (Reading.Member member : value.reading().members()) {
                table.add(
                        member.index(),
                        Table.fixed(member.raw(), 2),
                        Table.fixed(member.marketCapUsd(), 0),
                        Table.fixed(member.weight(), 4));
            }
            if (!value.reading().members().isEmpty()) {
                out.add("");
                table.print(out, "");
            }
        }
    }

    private static int priceDecimals(Explanation.Expiry expiry) {
        return expiry.strikes().get(0).strike() < 100 ? 6 : 2;
    }

    private static String sideOf(Explanation.Strike strike) {
        return strike.side().name().toLowerCase(Locale.ROOT);
    }
}
