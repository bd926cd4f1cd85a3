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
import org.jspecify.annotations.Nullable;

/** One feed's address and its block under {@code volgrid.feeds}. A bad value throws {@link BadInputException}. */
public final class FeedSettings {
    private static final String ROOT = "volgrid.feeds";

    private final String feed;
    private final @Nullable String address;
    private final Config root;
    private final Config values;

    /** Rejects an unknown key in the block of any of the feed types, in use or not. */
    public FeedSettings(String feed, @Nullable String address, Config root, List<FeedType> types) {
        this.feed = feed;
        this.address = address;
        this.root = root;
        Config defaults = ConfigFactory.empty();
        for (FeedType type : types) {
            defaults = defaults.withFallback(
                    ConfigFactory.parseString(type.defaults()).atKey(type.name()));
        }
        try {
            Config given = root.hasPath(ROOT) ? root.getConfig(ROOT) : ConfigFactory.empty();
            requireKnown(given, defaults, ROOT);
            for (String name : given.root().keySet()) {
                requireKnown(given.getConfig(name), defaults.getConfig(name), ROOT + "." + name);
            }
            values = given.withFallback(defaults).getConfig(feed);
        } catch (ConfigException e) {
            throw new BadInputException(String.valueOf(e.getMessage())).at(ROOT);
        }
    }

    /** The text after {@code --feed NAME=}, or the fallback if there is none. */
    public String addressOr(String fallback) {
        return address == null ? fallback : address;
    }

    /** The whole configuration of the node. */
    public Config root() {
        return root;
    }

    public long millis(String key) {
        return read(key, () -> inRange(values.getDuration(key).toMillis(), Millis.YEAR, "1ms to 365d"));
    }

    public int count(String key, int max) {
        return read(key, () -> (int) inRange(values.getLong(key), max, "1 to " + max));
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

    /** Accepts comma-separated text too, which is how an environment variable or a system property gives a list. */
    public List<String> list(String key) {
        return read(
                key,
                () -> values.getAnyRef(key) instanceof String text
                        ? List.of(text.strip().split("\\s*,\\s*", -1))
                        : values.getStringList(key));
    }

    public BadInputException invalid(String key, String cause) {
        return new BadInputException(cause).at(ROOT + "." + feed + "." + key);
    }

    /** Accepts the scheme with or without a final "s", such as ws and wss. */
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
            throw invalid(key, String.valueOf(e.getMessage()));
        }
    }

    private static long inRange(long number, long max, String range) {
        if (number < 1 || number > max) {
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
