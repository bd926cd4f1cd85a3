package io.volgrid.ops.command;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeSet;

/** Reads the file that {@code --config} names. */
public final class SettingsFile {
    private static final List<String> SECTIONS = List.of("volgrid", "akka", "jdbc-journal", "jdbc-snapshot-store");

    private SettingsFile() {}

    public static Config read(Path file) {
        if (!Files.exists(file) || Files.isDirectory(file)) {
            throw new BadInputException("--config " + file + ": no such file");
        }
        ConfigParseOptions hocon =
                ConfigParseOptions.defaults().setSyntax(ConfigSyntax.CONF).setAllowMissing(false);
        Config config = ConfigFactory.parseFile(file.toFile(), hocon).resolve();
        for (String key : new TreeSet<>(config.root().keySet())) {
            if (!SECTIONS.contains(key)) {
                throw new BadInputException("--config " + file + ": unknown section '" + Spelling.shorten(key)
                        + "'; settings belong inside volgrid { }");
            }
        }
        return config;
    }
}
