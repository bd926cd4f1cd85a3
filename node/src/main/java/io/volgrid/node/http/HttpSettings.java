package io.volgrid.node.http;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.Limits;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** The settings of {@code volgrid-http.conf}, plus the token and the input limits. */
record HttpSettings(
        String token,
        Limits limits,
        Set<String> corsOrigins,
        Set<String> allowedHosts,
        long bodiesInMemoryBytes,
        long repliesInMemoryBytes,
        int streams,
        Duration bodyTimeout,
        Duration answerTimeout,
        int recalculations,
        Duration slowReaderTimeout,
        Duration streamHeartbeat) {
    static HttpSettings from(Config root) {
        Config http = root.withFallback(ConfigFactory.parseResources(HttpSettings.class, "/volgrid-http.conf"))
                .getConfig("volgrid.http");
        Limits limits = Limits.from(root);

        return new HttpSettings(
                root.hasPath("volgrid.token") ? root.getString("volgrid.token") : "",
                limits,
                names(http, "cors-origins"),
                names(http, "allowed-hosts"),
                Math.max(http.getBytes("bodies-in-memory"), 2 * limits.batchBytes()),
                http.getBytes("replies-in-memory"),
                count(http, "streams"),
                positive(http, "body-timeout"),
                positive(http, "answer-timeout"),
                count(http, "recalculations"),
                positive(http, "slow-reader-timeout"),
                positive(http, "stream-heartbeat"));
    }

    private static Set<String> names(Config http, String key) {
        return http.getStringList(key).stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toUnmodifiableSet());
    }

    private static int count(Config http, String key) {
        int count = http.getInt(key);
        if (count < 1) {
            throw new BadInputException("volgrid.http." + key + " must be at least 1, not " + count);
        }
        return count;
    }

    private static Duration positive(Config http, String key) {
        Duration duration = http.getDuration(key);
        if (duration.toMillis() < 1) {
            throw new BadInputException("volgrid.http." + key + " must be at least 1ms");
        }
        return duration;
    }

    /** Overridden so that the token is never logged. */
    @Override
    public String toString() {
        return "HttpSettings";
    }
}
