package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.ops.serve.ServeSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The setting keys, variables and method names, against their lists. */
class SettingNamesTest {
    private static final PromisedNames SETTINGS = new PromisedNames("settings.txt");
    private static final Config DEFAULTS =
            ConfigFactory.parseResources("volgrid.conf").resolve().getConfig("volgrid");

    /** What the listed keys refer to. {@code serve --check} starts no feed. */
    private static final String CONTEXT = """
            feed = ["deribit=ws://127.0.0.1/", "rates=http://127.0.0.1/"]
            indices.desk { market = deribit-btc, method = vxbt }
            composites.majors.members = [btc-dvix-7d, eth-dvix-7d]
            pools.all-btc.members = [deribit-btc, okx-btc]
            """;

    @TempDir
    Path folder;

    @Test
    void methodsKeepTheirNamesAndOrder() {
        List<String> names = Methods.names();

        new PromisedNames("methods.txt")
                .assertSameAs(IntStream.range(0, names.size())
                        .mapToObj(i -> (i + 1) + " " + names.get(i))
                        .toList());
    }

    /** A key that is not among the defaults must still be read: its example is taken, and nonsense is refused. */
    @Test
    void everyListedKeyIsRead() throws IOException {
        for (String line : SETTINGS.lines()) {
            if (!DEFAULTS.hasPath(keyOf(line))) {
                assertTrue(line.contains(" = "), line + " has left the defaults: keep an alias, and list an example");
                Invocation example = check(line);
                assertEquals(0, example.status(), line + ": " + example.err());
                assertEquals(2, check(keyOf(line) + " { x = 1 }").status(), keyOf(line) + " is not read");
            }
        }
    }

    @Test
    void everyDefaultAndParameterIsListed() {
        Set<String> found = new TreeSet<>();
        DEFAULTS.entrySet().forEach(entry -> found.add(entry.getKey()));
        MarketId market = MarketId.parse("deribit-btc");
        for (String method : Methods.names()) {
            MarketSettings settings =
                    IndexPlan.builder().index("btc-" + method).build().settingsFor(market);
            settings.parameters().values().keySet().forEach(name -> found.add("markets.default." + name));
            settings.indices()
                    .forEach(index -> index.parameters()
                            .values()
                            .keySet()
                            .forEach(name -> found.add("indices." + index.id(market) + "." + name)));
        }

        SETTINGS.assertNoneUnlisted(keys().toList(), found);
    }

    @Test
    void mostTicksStillLimitsACut() {
        String spot = "{\"type\":\"spot\",\"time\":\"2026-01-05T12:00:00Z\",\"asset\":\"btc\",\"price\":90000}\n";
        try (LoopbackNode node = new LoopbackNode(folder, "volgrid.cuts.most-ticks = 5")) {
            assertEquals(400, node.post("desk-btc", "many", spot.repeat(6)).statusCode());
            assertEquals(200, node.post("desk-btc", "few", spot.repeat(3)).statusCode());
        }
    }

    @Test
    void everyListedVariableSetsItsKey() throws IOException {
        // VOLGRID_CONFIG names a file, so every variable is given that file's name.
        Path file = folder.resolve("node.conf");
        Files.writeString(file, "volgrid.host = \"" + file.getFileName() + "\"");
        for (String line : new PromisedNames("variables.txt").lines()) {
            String[] variableAndKey = line.split(" ", 2);
            Config root = ServeSettings.of(List.of("serve"), Map.of(variableAndKey[0], file.toString()))
                    .root();
            String key = "volgrid." + variableAndKey[1];

            assertTrue(root.hasPath(key) && root.getAnyRef(key).toString().contains("node.conf"), line);
        }
    }

    /** Finds the variables that are named after a key. */
    @Test
    void everyVariableIsListed() {
        Map<String, String> environment = new HashMap<>();
        keys().forEach(key ->
                environment.put("VOLGRID_" + key.toUpperCase(Locale.ROOT).replaceAll("\\W", "_"), ""));
        Set<String> read = new TreeSet<>(environment.keySet());
        read.removeAll(ServeSettings.of(List.of("serve"), environment).unread());

        PromisedNames variables = new PromisedNames("variables.txt");
        variables.assertNoneUnlisted(
                variables.lines().stream().map(SettingNamesTest::keyOf).toList(), read);
    }

    private Invocation check(String setting) throws IOException {
        Path file = Files.writeString(folder.resolve("node.conf"), "volgrid {\n" + CONTEXT + setting + "\n}");
        return Invocation.of("serve", "--check", "--config", file, "--data", folder.resolve("data"));
    }

    private static Stream<String> keys() {
        return SETTINGS.lines().stream().map(SettingNamesTest::keyOf);
    }

    private static String keyOf(String line) {
        return line.split(" ", 2)[0];
    }
}
