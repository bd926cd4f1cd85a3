package io.volgrid.calculators.engine;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a standard index name, {@code [[VENUE-]ASSET-]METHOD[-TENOR]}.
 *
 * @param venue null if the name has none
 * @param asset null for every asset
 * @param tenorDays the method's default if the name has none
 */
public record IndexName(@Nullable String venue, @Nullable String asset, String method, int tenorDays) {
    private static final Pattern FORM =
            Pattern.compile("(?:(?:(\\w{1,32})-)??(\\w{1,32})-)??([a-z]\\w*)(?:-(\\d{1,9})d)?");

    /** {@return the parts in lower case, or null if the text has another form or names no registered method} */
    public static @Nullable IndexName parse(String text) {
        Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
        if (!parts.matches() || !Methods.names().contains(parts.group(3))) {
            return null;
        }
        String method = parts.group(3);
        String tenor = parts.group(4);
        int tenorDays = tenor == null ? Methods.latest(method).defaultTenorDays() : Integer.parseInt(tenor);
        return new IndexName(parts.group(1), parts.group(2), method, tenorDays);
    }

    /** {@return an exception for text that is neither a standard name nor one of the ids, with the nearest match} */
    public static BadInputException unknown(String text, Collection<String> ids) {
        Set<String> near = new TreeSet<>(ids);
        Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
        String form = parts.matches() ? parts.group() : "btc-method-30d";
        int start = parts.matches() ? parts.start(3) : "btc-".length();
        int end = parts.matches() ? parts.end(3) : "btc-method".length();
        Methods.names().forEach(method -> near.add(form.substring(0, start) + method + form.substring(end)));
        return new BadInputException(Spelling.unknown("index", text, near).getMessage()
                + ". An index is [VENUE-]ASSET-METHOD-TENOR, and the methods are "
                + String.join(", ", Methods.names()));
    }

    /** {@return true if the name has {@code composite} in place of an asset} */
    public boolean isComposite() {
        return Composite.ASSET.equals(asset);
    }

    /** {@return the name's market, on the default venue if it has none, or null if the name has no asset} */
    public @Nullable MarketId market(String defaultVenue) {
        return asset == null ? null : new MarketId(venue == null ? defaultVenue : venue, asset);
    }

    /**
     * {@return the index at its method's latest revision, with default parameters}
     *
     * @throws BadInputException if the method is unknown, or the tenor or interval is outside {@link IndexSpec}'s
     *     limits
     */
    public IndexSpec spec(long intervalMillis) {
        return Methods.latest(method).spec(tenorDays, intervalMillis);
    }
}
