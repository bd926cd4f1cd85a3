package io.volgrid.node.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import com.typesafe.config.Config;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.slf4j.LoggerFactory;

/** Sets up logback. Until {@link #configure} is called, {@link QuietDefaults} apply. */
public final class Logging {
    private static final List<String> FORMATS = List.of("text", "json");
    private static final List<String> LEVELS = List.of("error", "warn", "info", "debug");

    private Logging() {}

    /** Applies {@code volgrid.log.format} and {@code volgrid.log.level}, unless logback has a configuration file. */
    public static void configure(Config root) {
        String format = choice(root, "volgrid.log.format", FORMATS, "text");
        String level = choice(root, "volgrid.log.level", LEVELS, "info");
        if (!hasConfigurationFile() && LoggerFactory.getILoggerFactory() instanceof LoggerContext context) {
            apply(context, format.equals("json"), Level.toLevel(level));
        }
    }

    /** Runs the job without volgrid's own info lines. */
    public static void quietly(Runnable job) {
        if (LoggerFactory.getLogger("io.volgrid") instanceof Logger own
                && own.getEffectiveLevel().equals(Level.INFO)) {
            Level before = own.getLevel();
            own.setLevel(Level.WARN);
            try {
                job.run();
            } finally {
                own.setLevel(before);
            }
        } else {
            job.run();
        }
    }

    static boolean hasConfigurationFile() {
        return System.getProperty("logback.configurationFile") != null;
    }

    static void apply(LoggerContext context, boolean json, Level ownLevel) {
        var layout = new LogLines(json);
        layout.setContext(context);
        layout.start();

        var encoder = new LayoutWrappingEncoder<ILoggingEvent>();
        encoder.setContext(context);
        encoder.setCharset(StandardCharsets.UTF_8);
        encoder.setLayout(layout);
        encoder.start();

        var console = new ConsoleAppender<ILoggingEvent>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();

        Logger all = context.getLogger(Logger.ROOT_LOGGER_NAME);
        all.detachAndStopAllAppenders();
        all.addAppender(console);
        all.setLevel(Level.WARN);
        context.getLogger("io.volgrid").setLevel(ownLevel);
        // Flyway warns at every start if the database server is newer than it knows. A failed migration throws anyway.
        context.getLogger("org.flywaydb").setLevel(Level.ERROR);
        // These log hundreds of warnings when a node leaves or the database restarts. The node logs each event once.
        List.of(
                        "akka.cluster.sharding",
                        "akka.cluster.ClusterHeartbeat",
                        "akka.stream.Materializer",
                        "akka.remote.artery.compress",
                        "com.zaxxer.hikari")
                .forEach(name -> context.getLogger(name)
                        .setLevel(ownLevel.isGreaterOrEqual(Level.INFO) ? Level.ERROR : Level.WARN));
    }

    private static String choice(Config root, String key, List<String> valid, String fallback) {
        String given = root.hasPath(key) ? root.getString(key).toLowerCase(Locale.ROOT) : fallback;
        if (!valid.contains(given)) {
            throw new BadInputException(
                    key + " must be one of " + String.join(", ", valid) + ", not '" + Spelling.shorten(given) + "'");
        }
        return given;
    }
}
