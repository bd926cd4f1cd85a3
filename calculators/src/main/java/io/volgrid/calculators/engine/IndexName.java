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
 * An index's usual name, {@code [[VENUE-]ASSET-]METHOD[-TENOR]}, taken apart.
 *
 * @param asset null for every asset
 */
public record IndexName(@Nullable String venue, @Nullable String asset, String method, int tenorDays) {
    private static final Pattern FORM =
            Pattern.compile("(?:(?:(\\w{1,32})-)??(\\w{1,32})-)??([a-z]\\w*)(?:-(\\d{1,9})d)?");

    /** The name's parts, or null for text of another form or with no method's name in it. */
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

    /** The refusal of text that is neither a usual name nor one of the given ids. */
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

    public boolean isComposite() {
        return Composite.ASSET.equals(asset);
    }

    /** The one market that the name stands for, or null if it names no asset. */
    public @Nullable MarketId market(String defaultVenue) {
        return asset == null ? null : new MarketId(venue == null ? defaultVenue : venue, asset);
    }

    /** The index at its method's latest revision, with default parameters. */
    public IndexSpec spec(long intervalMillis) {
        return Methods.latest(method).spec(tenorDays, intervalMillis);
    }
}
