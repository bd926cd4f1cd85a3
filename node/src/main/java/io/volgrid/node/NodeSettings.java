package io.volgrid.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.store.Location;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.settings.IndexSettings;
import io.volgrid.protocol.stored.ClockKind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A node's settings: those the operator gave, with {@code volgrid.conf} as the fallback. Unknown keys are refused. */
public final class NodeSettings {
    /** Sections whose keys are checked by the code that reads them. */
    private static final List<String> CHECKED_ELSEWHERE = Stream.concat(
                    IndexSettings.KEYS.stream(), Stream.of("limits", "feed", "feeds"))
            .toList();

    private static final int MAX_PORT = 65_535;

    private final Config given;
    private final Config root;

    public NodeSettings(Config given) {
        this.given = replaceAlias(given.resolve(), "volgrid.cuts.most-ticks", "volgrid.cuts.max-ticks");
        Config defaults = ConfigFactory.parseResources(NodeSettings.class.getClassLoader(), "volgrid.conf")
                .resolve();
        if (this.given.hasPath("volgrid")) {
            checkKeys("volgrid", this.given.getObject("volgrid"), defaults.getObject("volgrid"));
        }
        root = this.given.withFallback(defaults);
    }

    public Config root() {
        return root;
    }

    public Location location() {
        String url = root.getString("volgrid.db");
        if (url.isEmpty()) {
            return new Location.Folder(Path.of(root.getString("volgrid.data")).toAbsolutePath());
        }
        if (given.hasPath("volgrid.data")) {
            throw new BadInputException("give --data or --db, not both");
        }
        return Location.Postgres.of(
                url, text("db-user").orElse(null), secret("db-password").orElse(null));
    }

    /** The settings for the HTTP routes, with the token read from its file if it has one. */
    Config forHttp() {
        port("port", "--port");
        Optional<String> token = secret("token");
        if (token.isEmpty() && !isLoopback(root.getString("volgrid.host"), "--host")) {
            throw new BadInputException("without a token a node binds to loopback only: set VOLGRID_TOKEN to serve on "
                    + Spelling.shorten(root.getString("volgrid.host")));
        }
        return ConfigFactory.parseMap(Map.of("volgrid.token", token.orElse(""))).withFallback(root);
    }

    /** Runs every startup check that needs neither a port nor the database, and returns the market policy. */
    public MarketPolicy check(NodeSetup setup) {
        forHttp();
        new Joining(this).akkaConfig();
        return policy(setup);
    }

    MarketPolicy policy(NodeSetup setup) {
        String clock = root.getString("volgrid.clock");
        if (!List.of("wall", "ticks").contains(clock)) {
            throw Spelling.unknown("clock", clock, List.of("wall", "ticks"));
        }
        return new MarketPolicy(
                ClockKind.valueOf(clock.toUpperCase(Locale.ROOT)),
                given.hasPath("volgrid.clock"),
                setup.settingsFor(),
                setup.settingsOver(),
                setup.isStated(),
                Limits.from(root),
                millis("cuts.grace", 0),
                millis("cuts.oldest-tick", 0),
                millis("cuts.longest-jump", 1),
                count("cuts.max-ticks"),
                count("cuts.backlog-ticks"),
                count("cuts.in-flight"),
                millis("cuts.redeliver-after", 20),
                count("store.checkpoint-ticks"),
                count("store.checkpoint-cuts"),
                root.getString("volgrid.retention").equals("forever") ? 0 : millis("retention", 1));
    }

    long millis(String key, long minMillis) {
        long millis = root.getDuration("volgrid." + key).toMillis();
        if (millis < minMillis) {
            throw new BadInputException("volgrid." + key + " must be at least " + Durations.format(minMillis));
        }
        return millis;
    }

    int count(String key) {
        int count = root.getInt("volgrid." + key);
        if (count < 1) {
            throw new BadInputException("volgrid." + key + " must be at least 1, not " + count);
        }
        return count;
    }

    int port(String key, String option) {
        int port = root.getInt("volgrid." + key);
        if (port < 0 || port > MAX_PORT) {
            throw new BadInputException(option + " must be 0 to " + MAX_PORT + ", not " + port);
        }
        return port;
    }

    Optional<String> text(String key) {
        return Optional.of(root.getString("volgrid." + key)).filter(text -> !text.isEmpty());
    }

    static boolean isLoopback(String host, String option) {
        try {
            return InetAddress.getByName(host).isLoopbackAddress();
        } catch (UnknownHostException e) {
            throw new BadInputException(option + ": '" + Spelling.shorten(host) + "' is not a known host");
        }
    }

    private Optional<String> secret(String key) {
        return text(key).or(() -> text(key + "-file").map(file -> readSecret("volgrid." + key + "-file", file)));
    }

    private static String readSecret(String setting, String file) {
        try {
            String secret = Files.readString(Path.of(file)).replaceAll("\\R+\\z", "");
            if (secret.isEmpty()) {
                throw new BadInputException(setting + ": " + file + " is empty");
            }
            return secret;
        } catch (IOException e) {
            throw new BadInputException(setting + ": cannot read " + file);
        }
    }

    private static Config replaceAlias(Config given, String alias, String key) {
        if (!given.hasPath(alias)) {
            return given;
        }
        if (given.hasPath(key)) {
            throw new BadInputException("give " + key + " or its alias " + alias + ", not both");
        }
        return given.withValue(key, given.getValue(alias)).withoutPath(alias);
    }

    private static void checkKeys(String path, ConfigObject section, ConfigObject known) {
        List<String> elsewhere = path.equals("volgrid") ? CHECKED_ELSEWHERE : List.of();
        for (Map.Entry<String, ConfigValue> entry : new TreeMap<>(section).entrySet()) {
            if (elsewhere.contains(entry.getKey())) {
                continue;
            }
            ConfigValue expected = known.get(entry.getKey());
            if (expected == null) {
                List<String> keys = Stream.concat(known.keySet().stream(), elsewhere.stream())
                        .toList();
                throw Spelling.unknown("setting", entry.getKey(), keys).at(path);
            }
            if (expected instanceof ConfigObject inner && entry.getValue() instanceof ConfigObject nested) {
                checkKeys(path + "." + entry.getKey(), nested, inner);
            }
        }
    }
}
