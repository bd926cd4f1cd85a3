package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Layouts for which there is no recorded sample, written from the venues' descriptions. */
class VenueFormatsTest extends ReaderFixture {
    private static final String TARDIS = "exchange,symbol,timestamp,local_timestamp,";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Call Bid,Call Ask,Strike,Put Bid,Put Ask\n1450,1480,30000,1400,1430",
                "strike,bid_p,ask_p,bid_c,ask_c\n30000,1400,1430,1450,1480",
                "Bid,Ask,Strike,Bid.1,Ask.1\n1450,1480,30000,1400,1430",
                "Puts,,,Calls,\nBid,Ask,Strike,Bid,Ask\n1400,1430,30000,1450,1480"
            })
    void wideChains(String table) {
        options.atMillis(TIME).expiry("2023-04-28").asset("BTC").spot(30_050.0);

        List<Tick> ticks = ticks(table);

        assertEquals(new Tick.Spot(TIME, "btc", 30_050), ticks.get(0));
        assertEquals(
                List.of(
                        new Tick.Quote(TIME, "BTC-20230428T0800Z-30000-C", 1450, 1480),
                        new Tick.Quote(TIME, "BTC-20230428T0800Z-30000-P", 1400, 1430)),
                only(Tick.Quote.class, ticks));
    }

    @Test
    void unknownHeadersAreNamedByTheUser() {
        String table = "Zeit;Name;Geld;Brief\n1681318800;" + CALL + ";0,04;0,05\n";
        assertMentions(refusal(table), "--column bid=", "Zeit, Name, Geld, Brief");

        options.columns(Map.of("time", "zeit", "bid", "Geld", "ask", "#4"));
        assertEquals(List.of(new Tick.Quote(TIME, CALL, 0.04, 0.05)), ticks(table));

        options.columns(Map.of("tme", "Zeit"));
        assertMentions(refusal(table), "nearest is 'time'");
    }

    @Test
    void unpaddedDaysAreReadAndCombosPassedOver() {
        List<Tick> ticks = ticks("""
                timestamp,instrument_name,bid_price,ask_price,underlying_price
                1712000000,BTC-5APR24-70000-C,0.01,0.02,69000
                1712000000,BTC-STRD-26APR24-70000,-0.1,0.2,69100
                1712000000,BTC-PERPETUAL,69000,69001,
                1712000000,BTC-26APR24-70000-C,0.05,0.06,69500
                """);

        assertEquals(
                List.of(at("2024-04-05T08:00:00Z"), at("2024-04-26T08:00:00Z")),
                only(Tick.Forward.class, ticks).stream()
                        .map(Tick.Forward::expiryMillis)
                        .toList());
        assertEquals(4, ticks.size());
        assertMentions(warnings.get(0), "passed over 2 rows");
    }

    @Test
    void deribitRepliesOfBooksAndTrades() {
        String start = "{'timestamp':1681318800000,'instrument_name':'" + CALL + "',";
        Path book = file(json("{'jsonrpc':'2.0','id':1,'result':" + start + "'bids':[[0.04,2]],'asks':[]},'usIn':1}"));
        Path trades = file(json("{'id':2,'result':{'trades':[" + start + "'trade_id':'8','price':0.05,'amount':3},"
                + start + "'trade_id':'9','price':0.06,'amount':50,'block_trade_id':'4'}],'has_more':false}}"));

        assertEquals(
                List.of(
                        new Tick.Book(TIME, CALL, new OrderBook(Levels.of(0.04, 2), Levels.EMPTY)),
                        new Tick.Trade(TIME, CALL, 0.05, 3, "8", false, false),
                        new Tick.Trade(TIME, CALL, 0.06, 50, "9", true, false)),
                ticks(book, trades));
    }

    @Test
    void okxTickers() {
        Path tickers = file(json("{'code':'0','msg':'','data':[{'instId':'ETH-USD-230428-2000-P','bidPx':'','bidSz':'',"
                + "'askPx':'0.07','askSz':'30','last':'','ts':'1681318800000'}]}"));

        Tick quote = new Tick.Quote(TIME, "ETH-USD-230428-2000-P", 0, Levels.NO_SIZE, 0.07, 3);
        assertEquals(List.of(new MarketTick(MarketId.parse("okx-eth"), quote)), routed(tickers));
        assertMentions(warnings.get(0), "0.1 eth");
    }

    @Test
    void tardisChangesThatArriveTogetherAreOneBook() {
        String rows = """
                1681318800000001,true,bid,0.04,1
                1681318800000001,true,ask,0.05,2
                1681318800000002,false,bid,0.04,0
                1681318800000002,false,bid,0.045,3
                1681318801000000,true,ask,0.06,4
                """.replaceAll("(?m)^(?=\\d)", "deribit," + CALL + ",1,");

        assertEquals(
                List.of(
                        new Tick.Book(TIME, CALL, new OrderBook(Levels.of(0.04, 1), Levels.of(0.05, 2))),
                        new Tick.Book(TIME, CALL, new OrderBook(Levels.of(0.045, 3), Levels.of(0.05, 2))),
                        new Tick.Book(TIME + 1_000, CALL, new OrderBook(Levels.EMPTY, Levels.of(0.06, 4)))),
                ticks(TARDIS + "is_snapshot,side,price,amount\n" + rows));
    }

    @Test
    void aPerpetualsTickerGivesTheIndexPrice() {
        assertEquals(
                List.of(new Tick.Spot(TIME, "btc", 30_019.46)),
                ticks(
                        TARDIS
                                + "funding_rate,last_price,index_price\nderibit,BTC-PERPETUAL,1,1681318800000000,0,30020,30019.46"));
    }

    @Test
    void databentoBitcoinOptionsWithASpreadATradeAndASuspectBook() {
        Path definitions = file("""
                ts_recv,instrument_id,raw_symbol,instrument_class,expiration,strike_price,asset,underlying
                1681257600000000000,1,BTCJ3,F,1682694000000000000,9223372036854775807,BTC,
                1681257600000000000,2,P2BJ3 C30000,C,1682089200000000000,30000000000000,P2B,BTCJ3
                1681257600000000000,3,UD:1V: 12,T,18446744073709551615,9223372036854775807,BTC,
                """);
        Path books = file("""
                ts_recv,instrument_id,action,price,size,flags,bid_px_00,ask_px_00,bid_sz_00,ask_sz_00
                1681318800000000000,2,T,1480000000000,2,0,1450000000000,1480000000000,5,2
                1681318800000000000,2,C,1480000000000,2,128,1450000000000,9223372036854775807,5,0
                1681318800000000000,3,A,-5000000000,1,128,-5000000000,5000000000,1,1
                1681318801000000000,2,A,1,1,132,1450000000000,1490000000000,5,1
                """);

        List<MarketTick> ticks = routed(books, definitions);

        String name = "P2BJ3 C30000";
        assertEquals(
                Set.of(MarketId.parse("cme-btc")),
                ticks.stream().map(MarketTick::market).collect(Collectors.toSet()));
        assertEquals(
                List.of(
                        new Tick.Definition(
                                TIME,
                                new Instrument(
                                        name,
                                        "btc",
                                        Instrument.Kind.CALL,
                                        1682089200000L,
                                        30_000,
                                        Instrument.Currency.USD,
                                        "BTCJ3",
                                        null)),
                        new Tick.Trade(TIME, name, 1480, 2, null, false, false),
                        new Tick.Quote(TIME, name, 1450, 5, 0, Levels.NO_SIZE),
                        new Tick.Quote(TIME + 1_000, name, 0, 0)),
                ticks.stream().skip(1).map(MarketTick::tick).toList());
    }

    @Test
    void aTreasuryFileMayGainAColumnButMustHaveARow() {
        String header = "Date,\"1 Mo\",\"2.5 Month\",Remark,\"3 Mo\",\"4 Mo\",\"1 Yr\"\n";

        assertEquals(
                List.of(new Tick.Rates(
                        at("2023-04-11T22:00:00Z"),
                        null,
                        new TreeMap<>(Map.of("1M", 4.1, "2.5M", 4.2, "3M", 4.3, "1Y", 4.5)))),
                ticks(header + "04/11/2023,4.1,4.2,x,4.3,,4.5\n"));
        assertMentions(refusal(header), "header, but no rows");
    }

    @Test
    void onlySofrIsKeptAndFridaysIsPublishedOnMonday() {
        String table =
                "Effective Date,Rate Type,Rate (%)\n04/14/2023,EFFR,4.83\n04/14/2023,SOFRAI,\n04/14/2023,SOFR,4.8\n";

        assertEquals(List.of(new Tick.Rates(at("2023-04-17T12:00:00Z"), 4.8, new TreeMap<>())), ticks(table));
    }
}
