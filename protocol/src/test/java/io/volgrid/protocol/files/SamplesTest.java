package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.testing.MarketData;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every recorded sample. Expected numbers are read off the files, or taken from them by a naive second reader. */
class SamplesTest extends ReaderFixture {
    private static final double NONE = Levels.NO_SIZE;

    @ParameterizedTest
    @ValueSource(strings = {"btc", "eth"})
    void aprilTablesEqualANaiveReading(String asset) throws IOException {
        List<String> paths = Stream.of(14, 12, 13)
                .map(day -> MarketData.file("deribit-2023-04/" + asset + "-2023-04-" + day + ".csv.gz")
                        .toString())
                .toList();
        try (TickFiles files = TickFiles.open(paths, options.build())) {
            for (String path : paths.stream().sorted().toList()) {
                try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                        new GZIPInputStream(Files.newInputStream(Path.of(path))), StandardCharsets.UTF_8))) {
                    lines.lines()
                            .skip(1)
                            .flatMap(line -> naive(line, asset))
                            .forEach(tick -> assertEquals(tick, files.next().tick()));
                }
            }
            assertNull(files.next());
            assertEquals(files.totalBytes(), files.bytesRead());
        }
    }

    @Test
    void orderBooksAreSortedAndKeepTheirDepth() {
        List<Tick> ticks = ticks(MarketData.file("snapshots/order-books-2021-06-09.csv"));

        List<Tick.Book> books = only(Tick.Book.class, ticks);
        assertEquals(378, books.size());
        assertEquals(at("2021-06-09T13:02:23.557Z"), books.get(377).timeMillis());
        assertTrue(books.contains(new Tick.Book(
                1623243720327L, "BTC-18JUN21-25000-C", new OrderBook(Levels.of(0.1585, 2.5), Levels.of(0.389, 2.5)))));
        assertEquals(List.of(), only(Tick.Rate.class, ticks));
    }

    @Test
    void aChainOfTwoAssetsGivesTwoMarkets() {
        List<MarketTick> ticks = routed(MarketData.file("snapshots/chain-2026-02-05.csv"));

        long time = at("2026-02-05T21:29:37.885Z");
        MarketId eth = MarketId.parse("deribit-eth");
        assertEquals(new MarketTick(MarketId.parse("deribit-btc"), new Tick.Spot(time, "btc", 63718.97)), ticks.get(0));
        assertEquals(
                List.of(
                        new MarketTick(eth, new Tick.Forward(time, "eth", at("2026-06-26T08:00:00Z"), 1904.36)),
                        new MarketTick(eth, new Tick.Quote(time, "ETH-26JUN26-4500-C", 0.008, 0.0135))),
                ticks.subList(ticks.size() - 2, ticks.size()));
    }

    @Test
    void bookSummary() {
        long time = 1773428415531L;
        assertEquals(
                List.of(
                        new Tick.Spot(time, "btc", 71048.7),
                        new Tick.Forward(time, "btc", at("2026-12-25T08:00:00Z"), 73038.53),
                        new Tick.Last(time, "BTC-25DEC26-100000-C", 0.0745),
                        new Tick.Quote(time, "BTC-25DEC26-100000-C", 0.0715, 0.073)),
                ticks(MarketData.file("snapshots/book-summary-2026-03-13.json")).subList(0, 4));
    }

    @Test
    void cboeOptionsAreDefinedInDollars() {
        List<Tick> ticks = ticks(MarketData.file("snapshots/cboe-vix-example-2014.csv"));

        long time = at("2014-09-22T14:46:00Z");
        long expiry = at("2014-10-17T13:30:00Z");
        String name = "UNNAMED-20141017T1330Z-800-C";
        Instrument call =
                new Instrument(name, "unnamed", Instrument.Kind.CALL, expiry, 800, Instrument.Currency.USD, null, null);
        assertEquals(
                List.of(
                        new Tick.Definition(time, call),
                        new Tick.Rate(time, "unnamed", expiry, 0.000305),
                        new Tick.Quote(time, name, 1160.9, 1164.4)),
                ticks.subList(0, 3));
        assertEquals(626, only(Tick.Quote.class, ticks).size());
    }

    @Test
    void theWebExportIsReadByLayoutAndNeedsATime() throws IOException {
        Path spanish = MarketData.file("snapshots/web-export-spanish-2026-03-06.csv");
        assertMentions(refusal(spanish), "no time column", "--at");

        options.atMillis(TIME);
        List<Tick> ticks = ticks(spanish);

        assertEquals(
                List.of(
                        new Tick.Quote(TIME, "BTC-7MAR26-59000-C", 0.13, 0.5, 0.151, 9.5),
                        new Tick.Last(TIME, "BTC-7MAR26-59000-P", 0.0001),
                        new Tick.Quote(TIME, "BTC-7MAR26-59000-P", 0, NONE, 0.0001, 6.4)),
                ticks.subList(0, 3));
        String russian = "Инструмент,а,б,в,г,д,е,ж,з,Дельта,Последняя,Размер,и,Спрос,к,Предложение,л,Размер";
        assertEquals(ticks, ticks(Files.readString(spanish).replaceFirst(".*", russian)));
    }

    @Test
    void databentoDefinitions() {
        List<MarketTick> ticks = routed(MarketData.feedSample("databento/definition-es.csv"));

        Instrument put = new Instrument(
                "ESM4 P5250", "es", Instrument.Kind.PUT, 1718976600000L, 5250, Instrument.Currency.USD, "ESM4", null);
        assertEquals(5, ticks.size());
        assertEquals(new MarketTick(MarketId.parse("cme-es"), new Tick.Definition(1715212800000L, put)), ticks.get(3));
    }

    @Test
    void databentoBooksAgreeInEveryEncoding() {
        Path raw = MarketData.feedSample("databento/mbp-1-es-raw.csv");
        assertMentions(refusal(raw), "line 2", "5482", "definition file");
        Path definition = file("ts_recv,instrument_id,raw_symbol,instrument_class,expiration\n"
                + "2020-12-28T00:00:00Z,5482,ESH1,F,2021-03-19T13:30:00Z\n");

        List<Tick> top = ticks(raw, definition);
        OrderBook deep = only(Tick.Book.class, ticks(definition, MarketData.feedSample("databento/mbp-10-es-raw.csv")))
                .get(0)
                .book();

        assertEquals(new Tick.Quote(1609113600006L, "ESH1", 3702.25, 19, 3702.75, 13), top.get(1));
        assertEquals(5, top.size());
        assertEquals(top, ticks(definition, MarketData.feedSample("databento/mbp-1-es-pretty.csv")));
        assertEquals(
                List.of(3700.0, 38.0, 3705.0, 35.0),
                List.of(
                        deep.bids().price(9),
                        deep.bids().size(9),
                        deep.asks().price(9),
                        deep.asks().size(9)));
    }

    @Test
    void tardisOptionsChain() {
        List<Tick> ticks = ticks(MarketData.feedSample("tardis/options_chain-handmade.csv"));

        long arrival = 1591574400196L;
        assertEquals(
                List.of(
                        new Tick.Forward(arrival, "btc", 1591689600000L, 9756.36),
                        new Tick.Last(arrival, "BTC-9JUN20-9875-P", 0.0295),
                        new Tick.Quote(arrival, "BTC-9JUN20-9875-P", 0.0205, 15.1, 0.0235, 15.2)),
                ticks.subList(0, 3));
        assertTrue(ticks.contains(new Tick.Quote(1591574406473L, "BTC-10JUN20-10000-C", 0, 0)));
    }

    @Test
    void tardisPerpetualsGiveNoTicksUnlessRenamedAsDatedFutures() throws IOException {
        String future = "BTC_USDC-25DEC20";
        List<Tick> firsts = new ArrayList<>();
        for (String name :
                List.of("quotes-huobi", "trades-bitmex", "book_snapshot_25-binance", "incremental_book_L2-deribit")) {
            Path sample = MarketData.feedSample("tardis/" + name + ".csv");
            assertMentions(refusal(sample), "no price of an option", "perpetuals");
            firsts.add(ticks(Files.readString(sample).replaceAll(",X?BT[\\w-]+,", "," + future + ","))
                    .get(0));
        }

        assertEquals(new Tick.Quote(1588291201234L, future, 8629.2, 806, 8629.3, 5494), firsts.get(0));
        assertEquals(
                new Tick.Trade(
                        1583020803307L, future, 8531.5, 2152, "ccc3c1fa-212c-e8b0-1706-9b9c4f3d5ecf", false, false),
                firsts.get(1));
        Levels bids = ((Tick.Book) firsts.get(2)).book().bids();
        assertEquals(List.of(25, 11656.97, 0.2), List.of(bids.count(), bids.price(1), bids.size(1)));
        Levels asks = ((Tick.Book) firsts.get(3)).book().asks();
        assertEquals(List.of(6421.5, 18640.0, 6422.0), List.of(asks.price(0), asks.size(0), asks.price(1)));
    }

    @Test
    void deribitRecordings() {
        Path listing = MarketData.feedSample("deribit-ws/instruments-btc-2021-07-22.json");
        Path recording = MarketData.feedSample("deribit-ws/recording-2021-07-22.jsonl");
        List<Tick> ticks = ticks(recording);

        assertEquals(new Tick.Quote(1626993723632L, "ETH-30JUL21-2800-C", 0.0015, 4714, 0.0025, 873), ticks.get(3));
        assertEquals(
                10,
                only(Tick.OnInstrument.class, ticks).stream()
                        .map(Tick.OnInstrument::instrument)
                        .distinct()
                        .count());
        assertEquals(ticks, ticks(listing, recording));
        assertTrue(ticks(listing)
                .contains(new Tick.Definition(1606129458000L, InstrumentNames.parse("BTC-24SEP21-40000-P"))));
    }

    @Test
    void deribitFramesFromDifferentYears() {
        assertTrue(frames("frames-2021-2022")
                .contains(
                        new Tick.Trade(1616321732986L, "BTC-26MAR21-62000-C", 0.007, 0.1, "137488100", false, false)));
        assertTrue(frames("frames-2025-2026")
                .contains(
                        new Tick.Trade(1779118041757L, "BTC-19MAY26-75000-C", 0.0174, 0.1, "244365195", false, true)));
        assertEquals(
                new Tick.Book(
                        1631026812566L,
                        "ETH-10SEP21-3350-P",
                        new OrderBook(Levels.of(0.019, 93), Levels.of(0.037, 93))),
                frames("frames-odd").get(0));
        assertEquals(36441.64, ((Tick.Spot) frames("doc-examples").get(0)).price());
    }

    @Test
    void okxSizesFollowTheListOfInstruments() {
        Path frames = MarketData.feedSample("okx/ws-frames-2022.jsonl");

        List<MarketTick> then = routed(frames, MarketData.feedSample("okx/instruments-btc-2022-05-13.json"));
        List<Tick> later = ticks(frames, MarketData.feedSample("okx/instruments-btc-2024-12.json"));

        Tick trade = new Tick.Trade(1646138219181L, "BTC-USD-220304-32000-P", 0.001, 8.5, "81", false, false);
        assertEquals(new MarketTick(MarketId.parse("okx-btc"), trade), then.get(0));
        assertEquals(new Tick.Quote(1654166283149L, "BTC-USD-220624-50000-C", 0, NONE, 0.0015, 3.3), later.get(5));
        assertEquals(List.of(), warnings);
    }

    @Test
    void ratesHaveTheirTimeOfPublication() {
        List<Tick.Rates> sofr = rates("sofr-2023-semicolons.csv");
        List<Tick.Rates> treasury = rates("treasury-2023-iso-dates.csv");
        Tick.Rates august = rates("treasury-2026-08.csv").get(3);

        assertEquals(List.of(249, 5.38), List.of(sofr.size(), sofr.get(248).sofrPercent()));
        assertEquals(
                List.of(250, 5.6),
                List.of(treasury.size(), treasury.get(249).treasuryPercent().get("1M")));
        assertEquals(
                new Tick.Rates(at("2026-08-06T12:00:00Z"), 3.64, new TreeMap<>()),
                rates("sofr-2026-08.json").get(1));
        assertEquals(at("2026-08-05T22:00:00Z"), august.timeMillis());
        assertEquals(
                List.of(3.79, 3.84, 5.17),
                Stream.of("1.5M", "2M", "30Y")
                        .map(august.treasuryPercent()::get)
                        .toList());
    }

    private List<Tick> frames(String name) {
        return ticks(MarketData.feedSample("deribit-ws/" + name + ".jsonl"));
    }

    private List<Tick.Rates> rates(String name) {
        return only(Tick.Rates.class, ticks(MarketData.feedSample("rates/" + name)));
    }

    private static Stream<Tick> naive(String line, String asset) {
        String[] parts = line.split("\"");
        String[] cells = parts[0].split(",", -1);
        long time = Long.parseLong(cells[0]);
        long expiry = InstrumentNames.parse(cells[1]).expiryMillis();
        double last = cells[4].isEmpty() ? 0 : Double.parseDouble(cells[4]);
        return Stream.<Tick>of(
                        new Tick.Spot(time, asset, Double.parseDouble(cells[2])),
                        new Tick.Forward(time, asset, expiry, Double.parseDouble(cells[3])),
                        last > 0 ? new Tick.Last(time, cells[1], last) : null,
                        new Tick.Book(time, cells[1], new OrderBook(naive(parts[1]), naive(parts[3]))))
                .filter(Objects::nonNull);
    }

    private static Levels naive(String side) {
        return side.equals("[]")
                ? Levels.EMPTY
                : Levels.of(Stream.of(side.replace("[", "").replace("]", "").split(","))
                        .mapToDouble(Double::parseDouble)
                        .toArray());
    }
}
