package io.volgrid.protocol.venue.deribit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Expected numbers are read off the samples; the recording's last books come from a separate replay in Python. */
class DeribitDecoderTest implements DeribitDecoder.Listener {
    private static final String CALL = "BTC-5APR24-70000-C";

    private final List<Tick> ticks = new ArrayList<>();
    private final List<String> gaps = new ArrayList<>();
    private DeribitDecoder decoder = new DeribitDecoder(1_000);

    @Override
    public void tick(String asset, Tick tick) {
        ticks.add(tick);
    }

    @Override
    public void gap(String instrument) {
        gaps.add(instrument);
    }

    @Test
    void recordingEndsWithTheVenuesBooks() throws IOException {
        play("recording-2021-07-22.jsonl");

        Map<String, Tick.OnInstrument> latest = new HashMap<>();
        for (Tick.OnInstrument tick : all(Tick.OnInstrument.class)) {
            Tick before = latest.put(tick.instrument(), tick);
            assertTrue(before == null || before.timeMillis() <= tick.timeMillis());
        }
        assertEquals(10, latest.size());
        latest.values().forEach(tick -> assertInstanceOf(Tick.Book.class, tick));
        OrderBook put = ((Tick.Book) latest.get("BTC-31DEC21-34000-P")).book();
        assertEquals(List.of(8, 4), List.of(put.bids().count(), put.asks().count()));
        assertArrayEquals(
                new double[] {0.2325, 1.5, 0.232, 4.6}, Arrays.copyOf(put.bids().toArray(), 4));
        assertArrayEquals(
                new double[] {0.236, 8.4, 0.2375, 1}, Arrays.copyOf(put.asks().toArray(), 4));
        assertEquals(OrderBook.EMPTY, ((Tick.Book) latest.get("ETH-27AUG21-4000-P")).book());
        assertEquals(10, all(Tick.Last.class).size());
        assertEquals(List.of(), gaps);
        assertEquals(new Tick.Spot(1626993723632L, "eth", 2006.72), ticks.get(0));
        assertEquals(new Tick.Forward(1626993723632L, "eth", 1627632000000L, 2003.61), ticks.get(1));
    }

    @Test
    void listingDefinesOptionsAndDatedFutures() throws IOException {
        play("instruments-btc-2021-07-22.json");

        assertEquals(397, all(Tick.Definition.class).size());
        assertEquals(
                InstrumentNames.parse("BTC-24SEP21-40000-P"),
                all(Tick.Definition.class).get(0).instrument());
        assertEquals(1626993723632.0, (double) ticks.get(0).timeMillis(), 60_000);
    }

    @Test
    void inverseFuturesAreSizedInCoinAndAMissedChangeEmptiesTheBook() throws IOException {
        play("frames-2021-2022.jsonl");

        assertEquals(
                List.of(
                        new Tick.Trade(
                                1616321287195L, "BTC-26MAR21", 56273.5, 6000 / 56273.5, "137486952", false, false),
                        new Tick.Trade(1616321732986L, "BTC-26MAR21-62000-C", 0.007, 0.1, "137488100", false, false)),
                all(Tick.Trade.class));
        List<Tick.Book> books = all(Tick.Book.class);
        assertEquals(2960 / 37317.0, books.get(0).book().bids().size(0));
        assertEquals(new Tick.Book(1622626784890L, "BTC-25JUN21", OrderBook.EMPTY), books.get(1));
        assertEquals(List.of("BTC-25JUN21"), gaps);
        assertEquals(
                Levels.of(0.011, 15.4, 0.0105, 42.2, 0.01, 4.1),
                books.get(4).book().bids());
        assertEquals(
                List.of(new Tick.Forward(1654161839367L, "btc", 1664524800000L, 30220.5)), all(Tick.Forward.class));
    }

    @Test
    void comboLegsCountOnce() throws IOException {
        play("frames-2025-2026.jsonl");
        push("trades.option.BTC.100ms", """
                [{"timestamp":1779118041757,"price":0.0174,"amount":0.1,"instrument_name":"BTC-19MAY26-75000-C",
                  "combo_id":"BTC-CS-19MAY26-70000_75000","trade_id":"244365195"}]""");

        assertEquals(
                List.of(
                        new Tick.Spot(1765541474086L, "btc", 92263.55),
                        new Tick.Trade(1779118041757L, "BTC-19MAY26-75000-C", 0.0174, 0.1, "244365195", false, true),
                        new Tick.Trade(1779118041757L, "BTC-19MAY26-70000-C", 0.0813, 0.1, "244365194", false, true)),
                ticks);
    }

    @Test
    void unusualFramesGiveOnlyTheirValidTicks() throws IOException {
        play("frames-odd.jsonl");

        assertEquals(
                List.of(
                        new Tick.Book(
                                1631026812566L,
                                "ETH-10SEP21-3350-P",
                                new OrderBook(Levels.of(0.019, 93), Levels.of(0.037, 93))),
                        new Tick.Spot(1661274180291L, "btc", 21478.45),
                        new Tick.Spot(1662681659203L, "btc", 19320.68),
                        new Tick.Spot(1709809020064L, "matic", 1.1367),
                        new Tick.Forward(1709809020064L, "matic", 1709971200000L, 1.1367),
                        new Tick.Quote(1709809020064L, "MATIC_USDC-9MAR24-1d02-C", 0, 0)),
                ticks);
    }

    @Test
    void documentedExamplesGiveSpots() throws IOException {
        for (String line : Files.readAllLines(MarketData.feedSample("deribit-ws/doc-examples.jsonl"))) {
            new DeribitDecoder(1).decode(new ObjectMapper().readTree(line), 0, this);
        }

        assertEquals(
                List.of(36441.64, 36442.64, 3937.89),
                ticks.stream().map(tick -> ((Tick.Spot) tick).price()).toList());
    }

    @Test
    void incrementalTickerKeepsWhatDidNotChange() throws IOException {
        pushForCall("incremental_ticker." + CALL, """
                "type":"snapshot","best_bid_price":0.01,"best_bid_amount":2,"best_ask_price":0.02,"best_ask_amount":3""");
        pushForCall("incremental_ticker." + CALL, "\"type\":\"change\",\"best_ask_price\":null");

        assertEquals(new Tick.Quote(5, CALL, 0.01, 2, 0, Levels.NO_SIZE), ticks.get(1));
    }

    @Test
    void oldLastTradeIsDraggedByTheStandingBookAndABlockDoesNotComeBackThroughTheTicker() throws IOException {
        pushForCall("book." + CALL + ".100ms", "\"type\":\"snapshot\",\"change_id\":1,\"bids\":[[\"new\",0.01,1]]");
        pushForCall("ticker." + CALL + ".agg2", "\"last_price\":0.002,\"best_bid_price\":0.01");
        push("trades.option.BTC.100ms", """
                [{"timestamp":5,"price":0.5,"amount":25,"instrument_name":"BTC-5APR24-70000-C",
                  "block_trade_id":"7","trade_id":"1"}]""");
        pushForCall("ticker." + CALL + ".agg2", "\"last_price\":0.5,\"best_bid_price\":0.01");

        Tick book = new Tick.Book(5, CALL, new OrderBook(Levels.of(0.01, 1), Levels.EMPTY));
        assertEquals(
                List.of(book, new Tick.Last(5, CALL, 0.002), book, new Tick.Trade(5, CALL, 0.5, 25, "1", true, false)),
                ticks);
    }

    @Test
    void haltedBookIsEmptyUntilItOpensAndChangesBelowTheDepthAreNotPassedOn() throws IOException {
        decoder = new DeribitDecoder(1);
        String book = "book." + CALL + ".100ms";
        pushForCall(book, "\"type\":\"snapshot\",\"change_id\":1,\"bids\":[[\"new\",0.02,1]]");
        pushForCall(book, "\"type\":\"change\",\"prev_change_id\":1,\"change_id\":2,\"bids\":[[\"new\",0.01,1]]");
        pushForCall("instrument.state.option.BTC", "\"state\":\"halted\"");
        pushForCall(book, "\"type\":\"change\",\"prev_change_id\":2,\"change_id\":3,\"bids\":[[\"delete\",0.02,0]]");
        pushForCall("instrument.state.option.BTC", "\"state\":\"open\"");

        assertEquals(
                List.of(0.02, 0.0, 0.01),
                all(Tick.Book.class).stream()
                        .map(tick -> tick.book().bids().best())
                        .toList());
    }

    @Test
    void tickerFromBeforeAHaltDoesNotOpenTheBook() throws IOException {
        pushForCall("book." + CALL + ".100ms", "\"type\":\"snapshot\",\"change_id\":1,\"bids\":[[\"new\",0.02,1]]");
        push("instrument.state.option.BTC", """
                {"timestamp":6,"instrument_name":"BTC-5APR24-70000-C","state":"halted"}""");
        pushForCall("ticker." + CALL + ".agg2", "\"state\":\"open\",\"best_bid_price\":0.02");

        assertEquals(new Tick.Book(6, CALL, OrderBook.EMPTY), ticks.get(ticks.size() - 1));
    }

    @Test
    void negativePriceIsRefusedByName() {
        var refusal =
                assertThrows(BadInputException.class, () -> pushForCall("quote." + CALL, "\"best_bid_price\":-1"));

        assertTrue(refusal.getMessage().contains("best_bid_price"));
    }

    private void play(String sample) throws IOException {
        for (String line : Files.readAllLines(MarketData.feedSample("deribit-ws/" + sample))) {
            decoder.decode(new ObjectMapper().readTree(line), 0, this);
        }
    }

    private void pushForCall(String channel, String fields) throws IOException {
        push(channel, "{\"timestamp\":5,\"instrument_name\":\"" + CALL + "\"," + fields + "}");
    }

    private void push(String channel, String data) throws IOException {
        String frame =
                "{\"method\":\"subscription\",\"params\":{\"channel\":\"" + channel + "\",\"data\":" + data + "}}";
        decoder.decode(new ObjectMapper().readTree(frame), 0, this);
    }

    private <T> List<T> all(Class<T> type) {
        return ticks.stream().filter(type::isInstance).map(type::cast).toList();
    }
}
