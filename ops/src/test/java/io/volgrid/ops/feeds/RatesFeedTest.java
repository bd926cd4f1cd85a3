package io.volgrid.ops.feeds;

import static io.volgrid.ops.feeds.RecordingPort.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import com.sun.net.httpserver.HttpServer;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Feeds;
import io.volgrid.node.feed.Feed;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class RatesFeedTest {
    private static final MarketId MARKET = MarketId.parse("cme-btc");

    private final Map<String, String> files = new ConcurrentHashMap<>();
    private final RecordingPort port = new RecordingPort();
    private final List<AutoCloseable> running = new ArrayList<>();
    private HttpServer server;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        server.createContext("/", exchange -> {
            String file = files.get(exchange.getRequestURI().getPath());
            exchange.sendResponseHeaders(file == null ? 503 : 200, 0);
            exchange.getResponseBody().write(String.valueOf(file).getBytes(StandardCharsets.UTF_8));
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable copier : running) {
            copier.close();
        }
        server.stop(0);
    }

    @Test
    void marketOnTheTicksClockGetsTheRowsForItsOwnTime() throws IOException {
        files.put("/sofr", Files.readString(MarketData.feedSample("rates/sofr-2026-08.json")));
        files.put("/treasury", Files.readString(MarketData.feedSample("rates/treasury-2026-08.csv")));
        port.clock = "ticks";
        port.closedMillis = Instant.parse("2026-08-08T12:00:00Z").toEpochMilli();

        running.add(feed("/sofr", "/treasury").start(MARKET, port));
        await(() -> port.all(Tick.Rates.class).size() == 2);

        List<Tick.Rates> ticks = port.all(Tick.Rates.class);
        assertTrue(ticks.contains(new Tick.Rates(port.closedMillis, 3.64, new TreeMap<>())));
        assertTrue(ticks.stream()
                .anyMatch(tick -> tick.timeMillis() == port.closedMillis
                        && Double.valueOf(3.79).equals(tick.treasuryPercent().get("1.5M"))));
    }

    @Test
    void lastCurveSurvivesAnOutageAndAHeaderOnlyFileAndANewColumnIsReadByName() {
        files.put("/treasury", "Date,\"1 Mo\",\"2 Mo\"\n" + daysAgo(4) + ",4.1,4.2\n");
        Feed feed = feed("/treasury");
        running.add(feed.start(MARKET, port));
        await(() -> !port.all(Tick.Rates.class).isEmpty());

        files.clear();
        await(() -> port.count("rates.failures") >= 1);
        files.put("/treasury", "Date,\"1 Mo\",\"2 Mo\"\n");
        double failures = port.count("rates.failures");
        await(() -> port.count("rates.failures") >= failures + 2);
        RecordingPort later = new RecordingPort();
        running.add(feed.start(MarketId.parse("cme-eth"), later));
        await(() -> !later.all(Tick.Rates.class).isEmpty());
        assertEquals(
                Map.of("1M", 4.1, "2M", 4.2), later.all(Tick.Rates.class).get(0).treasuryPercent());

        files.put("/treasury", "Date,\"1 Mo\",\"1.5 Month\",\"2 Mo\"\n" + daysAgo(2) + ",4.3,4.35,4.4\n");
        await(() -> port.all(Tick.Rates.class).stream()
                .anyMatch(tick -> tick.treasuryPercent().equals(Map.of("1M", 4.3, "1.5M", 4.35, "2M", 4.4))));
    }

    @Test
    void rowsFromTheFutureOrLongAgoAreNotSent() {
        files.put("/old", "Date,\"1 Mo\",\"2 Mo\"\n" + daysAgo(-9) + ",9,9\n" + daysAgo(30) + ",1,1\n");
        files.put("/fresh", "Date,\"1 Mo\",\"2 Mo\"\n" + daysAgo(2) + ",4,4\n");

        running.add(feed("/old", "/fresh").start(MARKET, port));
        await(() -> port.all(Tick.Rates.class).size() >= 4);

        port.all(Tick.Rates.class)
                .forEach(tick -> assertEquals(4, tick.treasuryPercent().get("1M")));
    }

    @Test
    void suspectRateInAFetchedFileIsLoggedOnce() {
        Logger log = (Logger) LoggerFactory.getLogger("io.volgrid.node.feed.rates.RatesSource");
        List<String> lines = new CopyOnWriteArrayList<>();
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                lines.add(event.getFormattedMessage());
            }
        };
        appender.start();
        log.setLevel(Level.WARN);
        log.addAppender(appender);
        running.add(() -> log.detachAppender(appender));
        running.add(() -> log.setLevel(null));
        files.put("/curve", "Date,1 Mo\n" + daysAgo(4) + ",4.1\n" + daysAgo(3) + ",41\n" + daysAgo(2) + ",4.2\n");

        running.add(feed("/curve").start(MARKET, port));
        await(() -> port.all(Tick.Rates.class).size() >= 2);

        assertEquals(
                1,
                lines.stream()
                        .filter(line -> line.contains("reply line 3: the 1M Treasury yield"))
                        .count(),
                lines::toString);
    }

    private Feed feed(String... paths) {
        String addresses = Stream.of(paths)
                .map(path -> "http://127.0.0.1:" + server.getAddress().getPort() + path)
                .collect(Collectors.joining(","));
        return Feeds.parse(
                "rates=" + addresses, ConfigFactory.parseString("volgrid.feeds.rates { every = 1ms, retry = 1ms }"));
    }

    private static String daysAgo(int days) {
        return LocalDate.now(ZoneOffset.UTC)
                .minusDays(days)
                .format(DateTimeFormatter.ofPattern("MM/dd/yyyy", Locale.ROOT));
    }
}
