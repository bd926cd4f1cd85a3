package io.volgrid.node.feed;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.function.Supplier;

/** One feed's block under {@code volgrid.feeds}, checked against its defaults. */
public final class FeedSettings {
    private static final String ROOT = "volgrid.feeds";
    private static final Config DEFAULTS = ConfigFactory.parseString("""
            deribit {
              assets = [btc, eth]
              depth = 20
              interval = 100ms
              silence = 10s
              sync-timeout = 2m
              min-backoff = 1s
              max-backoff = 1m
              relist = 10m
              buffer = 50000
              subscribe-spacing = 350ms
              listing-spacing = 1100ms
            }
            rates {
              every = 6h
              retry = 5m
              max-age = 7d
            }
            """);

    private final String feed;
    private final Config values;

    /** Refuses an unknown key of any feed, in use or not. */
    public FeedSettings(String feed, Config root) {
        this.feed = feed;
        try {
            Config given = root.hasPath(ROOT) ? root.getConfig(ROOT) : ConfigFactory.empty();
            requireKnown(given, DEFAULTS, ROOT);
            for (String name : given.root().keySet()) {
                requireKnown(given.getConfig(name), DEFAULTS.getConfig(name), ROOT + "." + name);
            }
            values = given.withFallback(DEFAULTS).getConfig(feed);
        } catch (ConfigException e) {
            throw new BadInputException(String.valueOf(e.getMessage())).at(ROOT);
        }
    }

    public long millis(String key) {
        return read(key, () -> within(values.getDuration(key).toMillis(), Millis.YEAR, "1ms to 365d"));
    }

    public int count(String key, int highest) {
        return read(key, () -> (int) within(values.getLong(key), highest, "1 to " + highest));
    }

    public String oneOf(String key, List<String> choices) {
        return read(key, () -> {
            String choice = values.getString(key);
            if (!choices.contains(choice)) {
                throw new BadInputException("must be " + String.join(" or ", choices));
            }
            return choice;
        });
    }

    /** A list, which an environment variable or a system property gives as text with commas. */
    public List<String> words(String key) {
        return read(
                key,
                () -> values.getAnyRef(key) instanceof String text
                        ? List.of(text.strip().split("\\s*,\\s*", -1))
                        : values.getStringList(key));
    }

    public BadInputException refusal(String key, String cause) {
        return new BadInputException(cause).at(ROOT + "." + feed + "." + key);
    }

    public static URI parseAddress(String text, String scheme) {
        try {
            URI address = new URI(text.strip());
            if ((scheme.equals(address.getScheme()) || (scheme + "s").equals(address.getScheme()))
                    && address.getHost() != null
                    && address.getPort() <= 65_535
                    && address.getFragment() == null) {
                return address;
            }
        } catch (URISyntaxException e) {
            throw notAnAddress(text, scheme);
        }
        throw notAnAddress(text, scheme);
    }

    private static BadInputException notAnAddress(String text, String scheme) {
        return new BadInputException("--feed: '" + Spelling.shorten(text) + "' is not an address of the form " + scheme
                + "://HOST[:PORT]/PATH or " + scheme + "s://HOST[:PORT]/PATH");
    }

    private <T> T read(String key, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (ConfigException | BadInputException e) {
            throw refusal(key, String.valueOf(e.getMessage()));
        }
    }

    private static long within(long number, long highest, String range) {
        if (number < 1 || number > highest) {
            throw new BadInputException("must be " + range);
        }
        return number;
    }

    private static void requireKnown(Config given, Config defaults, String place) {
        for (String key : given.root().keySet()) {
            if (!defaults.root().containsKey(key)) {
                throw Spelling.unknown("setting", key, defaults.root().keySet()).at(place);
            }
        }
    }
}
