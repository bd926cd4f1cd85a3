package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One expiry at one cut: the input of a method.
 *
 * @param rows the listed strikes, lowest first
 * @param future the options' underlying future, or else a future of the same expiry; null if none is listed
 */
public record Chain(
        long expiryMillis,
        Instrument.Currency quotedIn,
        List<Row> rows,
        @Nullable Prices future,
        Context context) {
    /** A strike's options, with their names for warnings. Null means that the option is not listed. */
    public record Row(
            double strike,
            @Nullable Prices call,
            @Nullable Prices put,
            @Nullable String callName,
            @Nullable String putName) {}

    /**
     * The market data that an expiry needs at a cut, besides its own prices.
     *
     * @param spot the last spot, or else the earliest unexpired expiry's forward; 0 with neither
     * @param venueForward the venue's forward for this expiry; 0 without one
     * @param rate continuously compounded to this expiry, as a fraction; null with no rate and no fresh curve
     * @param settlesIntoFuture whether the options deliver a future rather than cash
     * @param frozen whether spot has moved while none of the options had a tick, so that their prices are out of date
     */
    public record Context(
            long cutMillis,
            double spot,
            double venueForward,
            @Nullable Double rate,
            boolean settlesIntoFuture,
            boolean frozen) {}

    public double years() {
        return Millis.years(expiryMillis - context.cutMillis());
    }

    public boolean isCoinQuoted() {
        return quotedIn == Instrument.Currency.COIN;
    }
}
