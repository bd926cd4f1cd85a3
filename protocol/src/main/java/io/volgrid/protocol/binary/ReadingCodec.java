package io.volgrid.protocol.binary;

import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** A reading's terms, figures and members in binary. Expiries are counted from the given time. */
public final class ReadingCodec {
    private ReadingCodec() {}

    public static void write(ByteWriter out, Reading reading, long timeMillis) {
        out.putList(reading.terms(), term -> {
            out.putSigned(term.expiryMillis() - timeMillis);
            out.putDouble(term.years());
            out.putDouble(term.forward());
            out.putOptionalDouble(term.atm());
            out.putUnsigned(term.strikes());
            out.putDouble(term.lowest());
            out.putDouble(term.highest());
            out.putByte(
                    switch (term.measure()) {
                        case VARIANCE -> 0;
                        case SKEWNESS -> 1;
                    });
            out.putDouble(term.value());
        });
        out.putFigures(reading.figures());
        out.putList(reading.members(), member -> {
            out.putText(member.index());
            out.putDouble(member.raw());
            out.putDouble(member.marketCapUsd());
            out.putDouble(member.weight());
        });
    }

    /** The reading with this number or reason, and no warnings. */
    public static Reading read(ByteReader in, @Nullable Double raw, @Nullable Reason reason, long timeMillis) {
        List<Term> terms = in.getList(() -> new Term(
                timeMillis + in.getSigned(),
                in.getDouble(),
                in.getDouble(),
                in.getOptionalDouble(),
                in.getCount(),
                in.getDouble(),
                in.getDouble(),
                in.getByte() == 0 ? Term.Measure.VARIANCE : Term.Measure.SKEWNESS,
                in.getDouble()));
        SortedMap<String, Double> figures = in.getFigures();
        List<Reading.Member> members =
                in.getList(() -> new Reading.Member(in.getText(), in.getDouble(), in.getDouble(), in.getDouble()));
        return new Reading(raw, reason, terms, figures, members);
    }
}
