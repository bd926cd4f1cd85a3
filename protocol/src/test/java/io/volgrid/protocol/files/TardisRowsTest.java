package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Tardis's columns mean is taken from its own client, tardis-node: {@code orderbook.ts} and the mappers. */
class TardisRowsTest extends ReaderFixture {
    private static final String START = "exchange,symbol,timestamp,local_timestamp,";
    private static final String BOOKS = START + "is_snapshot,side,price,amount\n";
    private static final String TRADES = START + "id,side,price,amount\n";
    private static final String CHAIN =
            START + "type,strike_price,expiration,bid_price,ask_price,underlying_index,underlying_price\n";

    @Test
    void eachSnapshotStartsANewBookThoughNoChangeCameBetween() {
        long later = TIME + 10 * Millis.MINUTE;

        List<Tick> ticks = ticks(BOOKS
                + row("deribit", CALL, TIME, "true,bid,0.04,1")
                + row("deribit", PUT, TIME, "true,bid,0.02,1")
                + row("deribit", CALL, TIME, "true,ask,0.041,1")
                + row("deribit", CALL, later, "true,bid,0.03,1")
                + row("deribit", CALL, later, "true,ask,0.031,1"));

        assertEquals(new Tick.Book(TIME, CALL, new OrderBook(Levels.of(0.04, 1), Levels.of(0.041, 1))), ticks.get(0));
        assertEquals(new Tick.Book(later, CALL, new OrderBook(Levels.of(0.03, 1), Levels.of(0.031, 1))), ticks.get(2));
    }

    @Test
    void changesBeforeABooksFirstSnapshotGiveNothing() {
        List<Tick> ticks = ticks(BOOKS
                + row("deribit", CALL, TIME, "false,bid,0.09,1")
                + row("deribit", CALL, TIME + 1, "true,bid,0.04,1")
                + row("deribit", PUT, TIME + 2, "false,ask,0.01,1"));

        assertEquals(List.of(new Tick.Book(TIME + 1, CALL, new OrderBook(Levels.of(0.04, 1), Levels.EMPTY))), ticks);
        assertMentions(warnings.toString(), "passed over 2 rows", "first snapshot");
    }

    @Test
    void twoVenuesWithOneSymbolHaveABookEach() {
        String future = "BTC_USDC-28APR23";

        List<String> books = routed(file(BOOKS
                        + row("deribit", future, TIME, "true,bid,30000,1")
                        + row("bybit", future, TIME + 1, "true,bid,30005,1")
                        + row("deribit", future, TIME + 2, "false,bid,29990,1")))
                .stream()
                .map(next -> next.market() + " "
                        + ((Tick.Book) next.tick()).book().bids().best())
                .toList();

        assertEquals(List.of("deribit-btc 30000.0", "bybit-btc 30005.0", "deribit-btc 30000.0"), books);
    }

    @ParameterizedTest
    @ValueSource(strings = {"local_timestamp", "is_snapshot", "side"})
    void booksThatHaveLostAColumnAreNotTakenForTrades(String column) {
        String table = BOOKS.replace(column, "note") + row("deribit", CALL, TIME, "true,bid,0.04,1");

        assertMentions(refusal(table), "'" + column + "' is missing");
    }

    @Test
    void aBlankDoesNotDeleteALevel() {
        String snapshot = BOOKS + row("deribit", CALL, TIME, "true,bid,0.04,1");

        assertMentions(refusal(snapshot + row("deribit", CALL, TIME + 1, "false,bid,0.04,")), "line 3", "amount");
        assertMentions(refusal(snapshot + row("deribit", CALL, TIME + 1, "false,bid,NaN,0")), "line 3", "price");
    }

    @Test
    void aSnapshotFlagInAnotherLanguageIsNotGuessed() {
        assertMentions(refusal(BOOKS + row("deribit", CALL, TIME, "FALSCH,bid,0.04,1")), "is_snapshot", "FALSCH");
    }

    @ParameterizedTest
    @CsvSource({
        "okex-options, BTC-USD-230428-30000-C, 0.04, true",
        "binance-european-options, BTC-230428-30000-C, 1200, true",
        "binance-options, BTC-230428-30000-C, 1200, true",
        "huobi-dm-options, BTC-USDT-230428-C-30000, 1200, true",
        "deribit, BTC-28APR23-30000-C, 0.04, false",
        "bybit-options, BTC-28APR23-30000-C, 1200, false"
    })
    void theUnderlyingPriceIsSpotOnSomeVenues(String exchange, String symbol, double price, boolean isSpot) {
        List<Tick> ticks = ticks(CHAIN + chainRow(exchange, symbol, price));

        assertEquals(isSpot ? List.of(new Tick.Spot(TIME, "btc", 30_050)) : List.of(), only(Tick.Spot.class, ticks));
        assertEquals(
                isSpot ? List.of() : List.of(new Tick.Forward(TIME, "btc", EXPIRY, 30_050)),
                only(Tick.Forward.class, ticks));
    }

    @Test
    void aForwardColumnThatTheUserAddsOrNamesIsUsed() {
        String okx = chainRow("okex-options", "BTC-USD-230428-30000-C", 0.04);
        assertEquals(
                List.of(new Tick.Spot(TIME, "btc", 30_050), new Tick.Forward(TIME, "btc", EXPIRY, 30_200)),
                ticks(CHAIN.strip() + ",forward\n" + okx.strip() + ",30200\n").subList(0, 2));

        options.columns(Map.of("forward", "underlying_price"));
        assertEquals(
                new Tick.Forward(TIME, "btc", EXPIRY, 30_050),
                ticks(CHAIN + okx).get(0));
    }

    @ParameterizedTest
    @CsvSource({"deribit, 28800, true", "deribit, 120, true", "deribit, 20, false", "bybit, 28800, false"})
    void aDeribitTradeThatArrivesMinutesLateIsABlock(String exchange, long lateSeconds, boolean isBlock) {
        String future = "BTC_USDC-28APR23";
        long tradedMicros = (TIME - lateSeconds * Millis.SECOND) * 1_000;

        List<Tick> ticks =
                ticks(TRADES + exchange + "," + future + "," + tradedMicros + "," + TIME * 1_000 + ",7,buy,30000,2\n");

        assertEquals(List.of(new Tick.Trade(TIME, future, 30_000, 2, "7", isBlock, false)), ticks);
    }

    @Test
    void aTradeWhoseOwnTimeIsUnreadableIsKeptWithAWarning() {
        List<Tick> ticks = ticks(TRADES + "deribit," + CALL + ",1.68132E+15," + TIME * 1_000 + ",7,buy,0.04,2\n");

        assertEquals(List.of(new Tick.Trade(TIME, CALL, 0.04, 2, "7", false, false)), ticks);
        assertMentions(warnings.toString(), "late block trades", "1.68132E+15");
    }

    private static String chainRow(String exchange, String symbol, double price) {
        return row(exchange, symbol, TIME, "call,30000," + EXPIRY * 1_000 + "," + price + "," + price + ",X,30050");
    }

    private static String row(String exchange, String symbol, long timeMillis, String rest) {
        return exchange + "," + symbol + "," + timeMillis * 1_000 + "," + timeMillis * 1_000 + "," + rest + "\n";
    }
}
