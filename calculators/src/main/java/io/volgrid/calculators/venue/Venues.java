package io.volgrid.calculators.venue;

import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.venue.Venue.ExpiryHour;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The registry of venues. A new venue is one entry in {@code ALL}. */
public final class Venues {
    private static final ExpiryHour EIGHT_UTC = new ExpiryHour(8, ZoneOffset.UTC);

    private static final List<Venue> ALL = List.of(
            new Venue(
                    "deribit",
                    Set.of(),
                    EIGHT_UTC,
                    null,
                    Map.of("coin-settles-into-future", "2026-08-01", "usd-settles-into-future", "2026-04-01")),
            new Venue("okx", Set.of("okex"), EIGHT_UTC, null, Map.of()),
            new Venue("binance", Set.of(), EIGHT_UTC, null, Map.of()),
            new Venue("bybit", Set.of(), EIGHT_UTC, Currency.USD, Map.of()),
            new Venue("sim", Set.of(), EIGHT_UTC, null, Map.of()),
            new Venue(
                    "cme",
                    Set.of("xcme", "glbx", "globex"),
                    new ExpiryHour(16, ZoneId.of("Europe/London")),
                    null,
                    Map.ofEntries(
                            Map.entry("calendar", "cme"),
                            Map.entry("coin-settles-into-future", "always"),
                            Map.entry("usd-settles-into-future", "always"),
                            // Sizes are in contracts, so BVX steps through a book one contract at a time.
                            Map.entry("option-step", "1"),
                            Map.entry("future-step", "1"))));

    private Venues() {}

    /** The venue of exactly this name. An unlisted name is valid too: it has no expiry hour and no defaults. */
    public static Venue named(String name) {
        for (Venue venue : ALL) {
            if (venue.name().equals(name)) {
                return venue;
            }
        }
        return new Venue(name, Set.of(), null, null, Map.of());
    }

    /** The name of the venue that has this lower-case alias, or the word itself if it is not an alias. */
    public static String resolveAlias(String word) {
        for (Venue venue : ALL) {
            if (venue.aliases().contains(word)) {
                return venue.name();
            }
        }
        return word;
    }
}
