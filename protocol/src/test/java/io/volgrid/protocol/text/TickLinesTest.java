package io.volgrid.protocol.text;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.protocol.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TickLinesTest {
    private static final long TIME = Instant.parse("2023-04-12T17:00:00Z").toEpochMilli();
    private static final String NAME = "BTC-28APR23-30000-C";
    private static final String CLOCK = "{\"type\":\"clock\",\"time\":1681318800}";

    @Test
    void aQuoteIsWrittenAsTheManualShows() {
        assertEquals(
                "{\"type\":\"quote\",\"time\":\"2023-04-12T17:00:00Z\",\"instrument\":\"BTC-28APR23-30000-C\","
                        + "\"bid\":0.0485,\"ask\":0.0495}",
                TickLines.write(new Tick.Quote(TIME, NAME, 0.0485, 0.0495), null));
    }

    @Test
    void everyTypeReadsBackEqual() throws IOException {
        Instrument.Currency usd = Instrument.Currency.USD;
        IndexSpec index = new IndexSpec("mine", "vxbt", 2, 7, 100, Parameters.of(Map.of("prices", "mid")));
        List<Tick> ticks = List.of(
                new Tick.Quote(TIME, "odd \"name\" \\ \n é 😀", 0, Levels.NO_SIZE, 0.05, 2),
                new Tick.Book(TIME, NAME, new OrderBook(Levels.of(0.04, 1, 0.03, Levels.NO_SIZE), Levels.EMPTY)),
                new Tick.Trade(TIME + 1, NAME, 0.045, 3, "77", true, true),
                new Tick.Last(TIME, NAME, 0.045),
                new Tick.Member(TIME, "sol-dvix-7d", 70.5, 1e11, null)
                        .withWarnings(List.of(
                                new Warning("wide-quote", "it is \"wide\"", NAME, TIME, 100.0, 2.5, TIME + 1),
                                Warning.of("far-expiries", "far"))),
                new Tick.Spot(TIME, "btc", 30_019.46),
                new Tick.Forward(TIME, "btc", Millis.ceil(TIME, Millis.DAY), 30_100),
                new Tick.Rate(TIME, "btc", TIME + Millis.DAY, -0.001),
                new Tick.Supply(TIME, "btc", 19_340_000),
                new Tick.Definition(
                        TIME, new Instrument(NAME, "x", Instrument.Kind.PUT, TIME + 5, 7.5, usd, "F", false)),
                new Tick.Definition(TIME, new Instrument("F", "x", Instrument.Kind.FUTURE, TIME, 0, usd, null, null)),
                new Tick.Rates(TIME, 4.8, new TreeMap<>(Map.of("1.5M", 4.31, "2Y", 3.9))),
                new Tick.Feed(TIME, Tick.Feed.State.SYNCING),
                new Tick.Settings(TIME, new MarketSettings(List.of(index), Parameters.of(Map.of("rate", "0.0430")))),
                new Tick.Member(TIME, "btc-dvix-7d", 55.5, 5.8e11, null),
                new Tick.Member(TIME, "btc-dvix-7d", null, null, Reason.NO_ATM),
                new Tick.Clock(TIME),
                new Tick.Pinned(TIME + 1_000, new Tick.Spot(TIME, "btc", 1)));
        MarketId market = new MarketId("okx", "btc");
        TickLineReader reader =
                reader(ticks.stream().map(tick -> TickLines.write(tick, market)).collect(Collectors.joining("\r\n")));

        for (int line = 1; line <= ticks.size(); line++) {
            assertEquals(ticks.get(line - 1), reader.next());
            assertEquals(market, reader.market());
            assertEquals(line, reader.lineNumber());
        }
        assertNull(reader.next());
    }

    @Test
    void everyDoubleReadsBackBitForBit() throws IOException {
        Random random = new Random(3);
        List<Tick> ticks = random.longs(20_000, 0, Double.doubleToLongBits(Double.MAX_VALUE))
                .mapToDouble(bits -> bits % 2 == 0 ? Double.longBitsToDouble(bits) : bits / Math.pow(10, bits % 29))
                .<Tick>mapToObj(price -> new Tick.Last(TIME, NAME, price))
                .toList();
        TickLineReader reader =
                reader(ticks.stream().map(tick -> TickLines.write(tick, null)).collect(Collectors.joining("\n")));

        for (Tick tick : ticks) {
            assertEquals(tick, reader.next());
        }
    }

    @Test
    void anInstrumentTickTakesMissingFieldsFromTheName() throws IOException {
        Tick tick = reader(json("{'type':'instrument','time':1681318800,'instrument':'" + NAME
                        + "','quoted_in':'usd','expiry':'2023-04-29','colour':[{}]}"))
                .next();

        long expiryMillis = Instant.parse("2023-04-29T08:00:00Z").toEpochMilli();
        assertEquals(
                new Instrument(
                        NAME, "btc", Instrument.Kind.CALL, expiryMillis, 30_000, Instrument.Currency.USD, null, null),
                assertInstanceOf(Tick.Definition.class, tick).instrument());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type':'qoute','time':1}                                        | nearest is 'quote'
            {'type':'spot','asset':'btc','price':1}                          | field 'time' is missing
            {'type':'spot','time':'2023-02-30','asset':'btc','price':1}      | field 'time': '2023-02-30' is a date that
            {'type':'quote','time':1,'instrument':'A','bid':-1}              | field 'bid' must be finite and not negative
            {'type':'quote','time':1,'instrument':'A','ask':1e999}           | field 'ask' must be a finite number
            {'type':'quote','time':1,'instrument':'A','ask_size':NaN}        | field 'ask_size' must be a finite number
            {'type':'quote','time':1,'instrument':'A','bid':1,'bid':2}       | field 'bid' is given twice
            {'type':'book','time':1,'instrument':'A','bids':[[1,1],[2,1]]}   | field 'bids' must have the best
            {'type':'book','time':1,'instrument':'A','asks':[1,1]}           | field 'asks' must be a list of [price, size]
            {'type':'instrument','time':1,'instrument':'A','asset':'x'}      | field 'kind' is missing
            {'type':'rate','time':1,'asset':'x','expiry':9,'rate':4.3}       | field 'rate' is a fraction
            {'type':'feed','time':1,'state':'up'}                            | field 'state' must be one of
            {'type':'clock','time':1,'market':'btc'}                         | field 'market'
            {'type':'clock','time':1                                         | cut short
            {'type':'clock','time':1} {}                                     | one object a line
            [1]                                                              | one JSON object
            """)
    void aBadLineIsNamedWithItsCauseAndTheNextIsStillRead(String line, String cause) throws IOException {
        TickLineReader reader = reader("\n" + json(line) + "\n" + CLOCK);

        String message = assertThrows(BadInputException.class, reader::next).getMessage();

        assertTrue(message.startsWith("line 2: ") && message.contains(cause), message);
        assertEquals(new Tick.Clock(TIME), reader.next());
    }

    @Test
    void eachLimitHoldsAtItsEdge() throws IOException {
        Function<Integer, String> padded = bytes -> CLOCK + " ".repeat(bytes - CLOCK.length());
        Function<Integer, String> nested =
                depth -> CLOCK.replace("}", ",\"x\":" + "[".repeat(depth - 1) + "]".repeat(depth - 1) + "}");
        Function<Integer, String> deep = levels ->
                json("{'type':'book','time':1,'instrument':'A','bids':" + Collections.nCopies(levels, "[1,1]") + "}");

        for (var edge : Map.of(1 << 20, padded, 32, nested, 1_000, deep).entrySet()) {
            assertNotNull(reader(edge.getValue().apply(edge.getKey())).next());
            assertThrows(LimitException.class, reader(edge.getValue().apply(edge.getKey() + 1))::next);
        }
    }

    private static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }

    private static TickLineReader reader(String text) {
        return TickLines.reader(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), Limits.DEFAULT);
    }
}
