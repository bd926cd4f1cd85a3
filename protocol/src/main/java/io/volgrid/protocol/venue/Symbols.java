package io.volgrid.protocol.venue;

import io.volgrid.calculators.venue.Venues;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the venue or the asset at the start of a symbol or a label. Results are in lower case, or null for none. */
public final class Symbols {
    private static final Set<String> CURRENCIES = Set.of("usd", "usdc", "usdt", "eur");

    private Symbols() {}

    /** The venue in a label such as Tardis's "okex-options". */
    public static @Nullable String venueIn(String text) {
        String word = leadingWord(text, true);
        return word == null ? null : Venues.resolveAlias(word);
    }

    /** The asset in a text such as "BTC", "ETH-USD" or "SOL_USDC-PERPETUAL". */
    public static @Nullable String assetIn(String text) {
        String word = leadingWord(text, false);
        if (word == null || CURRENCIES.contains(word)) {
            return null;
        }
        String asset = word.replaceFirst("(?<=..)usd[ct]?$", "");
        return asset.equals("xbt") ? "btc" : asset;
    }

    private static @Nullable String leadingWord(String text, boolean withDigits) {
        String lower = text.toLowerCase(Locale.ROOT);
        int end = 0;
        for (; end < lower.length() && "-_/. ".indexOf(lower.charAt(end)) < 0; end++) {
            char c = lower.charAt(end);
            if (!(c >= 'a' && c <= 'z') && !(withDigits && c >= '0' && c <= '9')) {
                return null;
            }
        }
        return end == 0 || end > 16 ? null : lower.substring(0, end);
    }
}
