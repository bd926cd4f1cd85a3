package io.volgrid.calculators.model;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * One asset on one venue, written {@code VENUE-ASSET}. Each part has 1 to 32 lower-case letters, digits or underscores.
 * Ids sort by venue and then by asset.
 */
public record MarketId(String venue, String asset) implements Comparable<MarketId> {
    /** The venue that an index id without a venue refers to on a server. */
    public static final String DEFAULT_VENUE = "deribit";

    private static final Pattern PART = Pattern.compile("[a-z0-9_]{1,32}");

    public MarketId {
        if (!PART.matcher(venue).matches() || !PART.matcher(asset).matches()) {
            throw malformed(venue + "-" + asset);
        }
    }

    /**
     * Parses an id such as {@code deribit-btc}, in upper or lower case.
     *
     * @throws BadInputException if the text has another form
     */
    public static MarketId parse(String text) {
        String name = text.toLowerCase(Locale.ROOT);
        int dash = name.indexOf('-');
        if (dash < 0) {
            throw malformed(text);
        }
        return new MarketId(name.substring(0, dash), name.substring(dash + 1));
    }

    private static BadInputException malformed(String text) {
        return new BadInputException("'" + Spelling.shorten(text) + "' is not a market: write VENUE-ASSET, such as"
                + " deribit-btc, each part of up to 32 letters, digits or underscores");
    }

    @Override
    public int compareTo(MarketId other) {
        int byVenue = venue.compareTo(other.venue);
        return byVenue != 0 ? byVenue : asset.compareTo(other.asset);
    }

    @Override
    public String toString() {
        return venue + "-" + asset;
    }
}
