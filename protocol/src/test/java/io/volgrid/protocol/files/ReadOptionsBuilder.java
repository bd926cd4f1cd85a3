package io.volgrid.protocol.files;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.input.ReadListener;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.input.ReadOptions.DateOrder;
import io.volgrid.protocol.files.input.ReadOptions.DecimalMark;
import java.io.InputStream;
import java.util.Map;

/** Lets a test set one option at a time. */
final class ReadOptionsBuilder {
    private String venue;
    private String asset;
    private Instrument.Currency quotedIn;
    private Double spot;
    private Long atMillis;
    private Map<String, String> columns = Map.of();
    private boolean skipBad;
    private DateOrder dateOrder;
    private DecimalMark decimalMark;
    private String expiryTime;
    private String expiry;
    private Limits limits = Limits.DEFAULT;
    private ReadListener listener = ReadListener.SILENT;
    private InputStream standardInput = System.in;

    ReadOptionsBuilder venue(String value) {
        venue = value;
        return this;
    }

    ReadOptionsBuilder asset(String value) {
        asset = value;
        return this;
    }

    ReadOptionsBuilder quotedIn(Instrument.Currency value) {
        quotedIn = value;
        return this;
    }

    ReadOptionsBuilder spot(Double value) {
        spot = value;
        return this;
    }

    ReadOptionsBuilder atMillis(Long value) {
        atMillis = value;
        return this;
    }

    ReadOptionsBuilder columns(Map<String, String> value) {
        columns = value;
        return this;
    }

    ReadOptionsBuilder skipBad(boolean value) {
        skipBad = value;
        return this;
    }

    ReadOptionsBuilder dateOrder(DateOrder value) {
        dateOrder = value;
        return this;
    }

    ReadOptionsBuilder decimalMark(DecimalMark value) {
        decimalMark = value;
        return this;
    }

    ReadOptionsBuilder expiryTime(String value) {
        expiryTime = value;
        return this;
    }

    ReadOptionsBuilder expiry(String value) {
        expiry = value;
        return this;
    }

    ReadOptionsBuilder limits(Limits value) {
        limits = value;
        return this;
    }

    ReadOptionsBuilder listener(ReadListener value) {
        listener = value;
        return this;
    }

    ReadOptionsBuilder standardInput(InputStream value) {
        standardInput = value;
        return this;
    }

    ReadOptions build() {
        return new ReadOptions(
                venue,
                asset,
                quotedIn,
                spot,
                atMillis,
                columns,
                skipBad,
                dateOrder,
                decimalMark,
                expiryTime,
                expiry,
                limits,
                listener,
                standardInput);
    }
}
