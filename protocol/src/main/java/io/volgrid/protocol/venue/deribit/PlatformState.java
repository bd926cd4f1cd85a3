package io.volgrid.protocol.venue.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The locks that the venue has announced, by a {@code platform_state} push or in a {@code public/status} result. */
public final class PlatformState {
    public static final String CHANNEL = "platform_state";

    /** By price index or currency, in lower case. */
    private final Map<String, Boolean> locks = new HashMap<>();

    private boolean allLocked;

    /** Whether a reply's result is one of {@code public/status}. The venue writes the flag as text or as a boolean. */
    public static boolean isStatus(JsonNode result) {
        return List.of("true", "partial", "false")
                .contains(result.path("locked").asText());
    }

    public static boolean startsMaintenance(JsonNode push) {
        return push.path("maintenance").asBoolean(false);
    }

    public static boolean endsMaintenance(JsonNode push) {
        return !push.path("maintenance").asBoolean(true);
    }

    /** Replaces all locks. A partial lock that lists nothing is taken to cover everything. */
    public void onStatus(JsonNode result) {
        String locked = result.path("locked").asText();
        locks.clear();
        if (locked.equals("partial")) {
            for (String list : List.of("locked_indices", "locked_currencies")) {
                result.path(list).forEach(name -> locks.put(lowerCase(name), true));
            }
        }
        allLocked = !locked.equals("false") && locks.isEmpty();
    }

    public void onPush(JsonNode push) {
        if (push.hasNonNull("price_index") && push.hasNonNull("locked")) {
            locks.put(lowerCase(push.path("price_index")), push.path("locked").asBoolean());
        }
    }

    /** Whether the instruments on a price index, such as {@code btc_usd} or {@code sol_usdc}, are locked. */
    public boolean isLocked(String priceIndex) {
        Boolean own = locks.get(priceIndex);
        if (own != null) {
            return own;
        }
        return allLocked || Stream.of(priceIndex.split("_", -1)).anyMatch(locks::containsKey);
    }

    private static String lowerCase(JsonNode name) {
        return name.asText().toLowerCase(Locale.ROOT);
    }
}
