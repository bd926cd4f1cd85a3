package io.volgrid.ops.serve;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.ops.command.SettingsFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds a node's settings. An option overrides its {@code VOLGRID_*} variable, which overrides the settings file. */
final class NodeConfigBuilder {
    private final Map<String, String> environment;
    private final Map<String, Object> values = new HashMap<>();

    NodeConfigBuilder(Map<String, String> environment) {
        this.environment = environment;
    }

    /** The variable for a setting: {@code cluster.port} is {@code VOLGRID_CLUSTER_PORT}. */
    private static String variableOf(String key) {
        return "VOLGRID_" + key.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
    }

    void add(String key, @Nullable Object option) {
        add(key, variableOf(key), option);
    }

    void add(String key, String variable, @Nullable Object option) {
        Optional.ofNullable(option)
                .map(Object::toString)
                .or(() -> read(variable))
                .ifPresent(value -> values.put("volgrid." + key, value));
    }

    /** Adds a list. In the variable, commas separate the items. */
    void addList(String key, String variable, List<String> option) {
        List<String> items = option.isEmpty()
                ? read(variable)
                        .map(text -> List.of(text.strip().split("\\s*,\\s*")))
                        .orElse(option)
                : option;
        if (!items.isEmpty()) {
            values.put("volgrid." + key, items);
        }
    }

    /** Adds the database. Giving one option disables the other's variable, so the two cannot be mixed by accident. */
    void addLocation(@Nullable Path data, @Nullable String db) {
        if (data != null || db == null) {
            add("data", data);
        }
        if (db != null || data == null) {
            add("db", db);
        }
        Stream.of("db-user", "db-password", "db-password-file").forEach(key -> add(key, null));
    }

    Config build(@Nullable Path settingsFile) {
        Config file = Optional.ofNullable(settingsFile)
                .or(() -> read("VOLGRID_CONFIG").map(Path::of))
                .map(SettingsFile::read)
                .orElse(ConfigFactory.empty());
        return ConfigFactory.parseMap(values, "the command line or the environment")
                .withFallback(file)
                .resolve();
    }

    private Optional<String> read(String variable) {
        return Optional.ofNullable(environment.get(variable)).filter(text -> !text.isEmpty());
    }
}
