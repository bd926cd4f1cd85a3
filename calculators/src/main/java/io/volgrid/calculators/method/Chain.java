package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One expiry at one cut, as a method sees it.
 *
 * @param rows the listed strikes, lowest first
 * @param future the future that the options name, or else one of the same expiry; null where none is listed
 */
public record Chain(
        long expiryMillis,
        Instrument.Currency quotedIn,
        List<Row> rows,
        @Nullable Prices future,
        Context context) {
    /** A strike's options, and their names for a warning to use. Null is an option that is not listed. */
    public record Row(
            double strike,
            @Nullable Prices call,
            @Nullable Prices put,
            @Nullable String callName,
            @Nullable String putName) {}

    /**
     * What the market tells an expiry at a cut.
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
