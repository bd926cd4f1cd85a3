package io.volgrid.protocol.stored;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import io.volgrid.protocol.binary.ByteReader;
import io.volgrid.protocol.binary.ByteWriter;
import io.volgrid.protocol.binary.WarningCodec;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** The part of a stored value that has no column of its own: its interval, terms, figures, members and warnings. */
public final class ValueCodec {
    private static final int VERSION = 1;

    private ValueCodec() {}

    /** A value, with the revision of the rules that gave its warnings: 0 for one that was stored without them. */
    public record Decoded(IndexValue value, int rulesRevision) {}

    public static byte[] detail(IndexValue value, int rulesRevision) {
        ByteWriter out = new ByteWriter(128);
        out.putByte(VERSION);
        out.putUnsigned(value.intervalMillis());
        out.putUnsigned(value.timeMillis() - value.calculatedMillis());
        Reading reading = value.reading();
        out.putList(reading.terms(), term -> {
            out.putSigned(term.expiryMillis() - value.timeMillis());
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
        out.putUnsigned(rulesRevision);
        WarningCodec.write(out, reading.warnings());
        return out.toArray();
    }

    /** The value from its columns and its detail. */
    public static Decoded read(
            String index,
            long timeMillis,
            long untilMillis,
            IndexValue.Status status,
            @Nullable Reason reason,
            @Nullable Double raw,
            byte[] detail) {
        ByteReader in = new ByteReader(detail);
        in.requireVersion("a value of", VERSION);
        long intervalMillis = in.getUnsigned();
        long calculatedMillis = timeMillis - in.getUnsigned();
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
        boolean hasWarnings = in.hasMore();
        int rulesRevision = hasWarnings ? in.getCount() : 0;
        Reading reading = new Reading(
                raw,
                raw == null ? reason : null,
                terms,
                figures,
                members,
                hasWarnings ? WarningCodec.read(in) : List.of());
        return new Decoded(
                new IndexValue(
                        index, timeMillis, untilMillis, intervalMillis, status, reason, calculatedMillis, reading),
                rulesRevision);
    }
}
