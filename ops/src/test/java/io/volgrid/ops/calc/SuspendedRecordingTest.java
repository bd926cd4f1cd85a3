package io.volgrid.ops.calc;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Recorded Deribit frames in which trading stops while the price index keeps updating. */
class SuspendedRecordingTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final long START = Instant.parse("2026-01-05T12:00:00Z").toEpochMilli();

    private final List<Tick> opening =
            new Simulator(SimSpec.of(MarketId.parse("deribit-btc"), 5, START).withOptions(500)).step();
    private final StringBuilder frames = new StringBuilder();
    private long nowMillis = START;

    @ParameterizedTest
    @ValueSource(strings = {"halt", "lock", "status", "maintenance"})
    void cutsAreFeedDownUntilTradingResumes(String cause) {
        snapshots();
        passSeconds(1.5);
        switch (cause) {
            case "halt" -> states("halted");
            case "lock" -> push("platform_state", Map.of("price_index", "btc_usd", "locked", true));
            case "status" -> line(Map.of("id", 1, "result", Map.of("locked", "true")));
            default -> push("platform_state", Map.of("maintenance", true));
        }
        passSeconds(2);
        switch (cause) {
            case "halt" -> states("open");
            case "lock" -> push("platform_state", Map.of("price_index", "btc_usd", "locked", false));
            case "status" -> line(Map.of("id", 2, "result", Map.of("locked", "false")));
            default -> snapshots();
        }
        passSeconds(0.5);

        for (String index : List.of("bitvol", "vxbt")) {
            List<JsonNode> values = replay(index).json();
            assertEquals("ok ok feed-down feed-down ok", reasons(values));
            // Four seconds of time decay on unchanged quotes.
            assertEquals(
                    values.get(0).path("raw").asDouble(),
                    values.get(4).path("raw").asDouble(),
                    1e-3);
        }
    }

    @Test
    void aRecordingThatEndsInAHaltGivesAWarning() {
        snapshots();
        passSeconds(0.5);
        states("halted");
        passSeconds(0.5);

        Ran ran = replay("bitvol").said("ends while the options on btc cannot trade");

        assertEquals("ok feed-down", reasons(ran.json()));
    }

    @Test
    void expiredOptionsLastSeenClosedDoNotKeepTheFeedDown() {
        long expiryMillis = InstrumentNames.parse(books().get(0).instrument()).expiryMillis();
        snapshots();
        nowMillis = expiryMillis - 500;
        states("settlement");
        passSeconds(1);
        books().stream()
                .filter(book -> InstrumentNames.parse(book.instrument()).expiryMillis() > expiryMillis)
                .forEach(book -> pushFor("instrument.state.option.BTC", book, Map.of("state", "open")));
        line(Map.of("id", 1, "result", Map.of("locked", "false")));

        List<String> states = Ran.withInput(frames.toString(), "convert", "-").done().json().stream()
                .filter(tick -> tick.path("type").asText().equals("feed"))
                .map(tick -> tick.path("state").asText())
                .toList();

        assertEquals(List.of("down", "live"), states);
    }

    private Ran replay(String index) {
        return Ran.withInput(frames.toString(), "replay", "-", "--every", "1s", "--index", index, "--format", "json")
                .done();
    }

    private static String reasons(List<JsonNode> values) {
        return values.stream().map(value -> value.path("reason").asText("ok")).collect(Collectors.joining(" "));
    }

    private void snapshots() {
        passSeconds(0);
        for (Tick.Book book : books()) {
            pushFor(
                    "book." + book.instrument() + ".100ms",
                    book,
                    Map.of(
                            "type", "snapshot",
                            "bids", levels(book.book().bids()),
                            "asks", levels(book.book().asks())));
        }
    }

    private void states(String state) {
        books().forEach(book -> pushFor("instrument.state.option.BTC", book, Map.of("state", state)));
    }

    private void passSeconds(double seconds) {
        nowMillis += (long) (seconds * Millis.SECOND);
        double spot = all(Tick.Spot.class).get(0).price();
        push("deribit_price_index.btc_usd", Map.of("timestamp", nowMillis, "price", spot));
    }

    private List<Tick.Book> books() {
        return all(Tick.Book.class);
    }

    private <T> List<T> all(Class<T> type) {
        return opening.stream().filter(type::isInstance).map(type::cast).toList();
    }

    private static List<List<Double>> levels(Levels side) {
        return IntStream.range(0, side.count())
                .mapToObj(level -> List.of(side.price(level), side.size(level)))
                .toList();
    }

    private void pushFor(String channel, Tick.Book book, Map<String, Object> fields) {
        Map<String, Object> data = new HashMap<>(fields);
        data.putAll(Map.of("timestamp", nowMillis, "instrument_name", book.instrument()));
        push(channel, data);
    }

    private void push(String channel, Map<String, Object> data) {
        line(Map.of("method", "subscription", "params", Map.of("channel", channel, "data", data)));
    }

    private void line(Map<String, Object> frame) {
        frames.append(JSON.<JsonNode>valueToTree(frame)).append('\n');
    }
}
