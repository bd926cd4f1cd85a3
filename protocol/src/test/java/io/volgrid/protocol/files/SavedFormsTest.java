package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.files.input.ReadOptions;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file saved in any common form gives the same ticks as the clean file, or an error that names the ambiguity. */
class SavedFormsTest extends ReaderFixture {
    private static final String CLEAN = """
            time,instrument,bid,ask,index_price,note
            2023-04-13T17:00:00Z,BTC-28APR23-30000-C,0.0485,0.0495,30000,café
            2023-04-13T17:00:01Z,BTC-28APR23-30000-P,,1.125,30019.46,x
            """;
    private static final long FIRST = TIME + Millis.DAY;
    private static final List<Tick> TICKS = List.of(
            new Tick.Spot(FIRST, "btc", 30_000),
            new Tick.Quote(FIRST, CALL, 0.0485, 0.0495),
            new Tick.Spot(FIRST + 1_000, "btc", 30_019.46),
            new Tick.Quote(FIRST + 1_000, PUT, 0, 1.125));

    @TestFactory
    Stream<DynamicTest> eachFormGivesTheSameTicks() {
        List<String> lines = CLEAN.lines().toList();
        String european = CLEAN.replace(',', ';').replace('.', ',');
        Map<String, byte[]> forms = new LinkedHashMap<>();
        BiConsumer<String, String> form = (name, text) -> forms.put(name, utf8(text));
        for (String charset : List.of("UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252")) {
            forms.put(charset, CLEAN.getBytes(Charset.forName(charset)));
        }
        forms.put("gzip", gzip(utf8(CLEAN)));
        forms.put("a Windows dash", CLEAN.replace(",,", ",–,").getBytes(Charset.forName("windows-1252")));
        form.accept("byte-order mark", Character.toString(0xFEFF) + CLEAN);
        form.accept("CRLF", CLEAN.replace("\n", "\r\n"));
        form.accept("CR", CLEAN.replace('\n', '\r').strip());
        form.accept("tabs", CLEAN.replace(',', '\t'));
        form.accept("decimal commas", european);
        form.accept("thousands points", european.replace(";30", ";30."));
        form.accept("thousands spaces", european.replace(";30", ";30" + Character.toString(0xA0)));
        form.accept("thousands commas", CLEAN.replaceAll(",30([\\d.]+)", ",\"\\$30,$1\""));
        form.accept("all quoted", "\"" + CLEAN.strip().replace(",", "\",\"").replace("\n", "\"\n\"") + "\"");
        form.accept("padding", CLEAN.replace(",", " ,  "));
        form.accept("headers", CLEAN.replace(lines.get(0), "[TIME], [Instrument Name],Bid (BTC),<ask>,Index Price,N"));
        form.accept("titles", "sep=,\nExport, of time\n\n" + CLEAN + ",,,,,\nSource: Deribit\n");
        form.accept("N/A", CLEAN.replace(",,", ",N/A,"));
        form.accept("unsorted", String.join("\n", lines.get(0), lines.get(2), "", lines.get(1)));
        form.accept("joined files", String.join("\n", lines.get(0), lines.get(1), lines.get(0), lines.get(2)));
        form.accept("a note of two lines", CLEAN.replace("café", "\"a,\n\"\"b\"\"\""));
        form.accept("date and time apart", CLEAN.replace("time,", "Date,Time,").replace("13T", "13,"));
        form.accept(
                "JSON",
                json("# saved by hand\n{'time':'2023-04-13T17:00:00Z','data':[{'instrument':'" + CALL
                        + "','bid':'0.0485','ask':0.0495,'spot':3e4},{'time':1681405201,'instrument':'" + PUT
                        + "','bid':null,'ask':1.125,'spot':30019.46,'greeks':{'bid':1}}]}"));
        return forms.entrySet().stream()
                .map(saved -> DynamicTest.dynamicTest(saved.getKey(), () -> {
                    assertEquals(TICKS, ticks(file(saved.getValue())));
                    assertEquals(TICKS, ticks(pipe(saved.getValue())));
                }));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "13/04/2023 17:00",
                "4/13/23 5:00:00 PM",
                "13.04.2023 19:00+02:00",
                "2023/04/13 17:00:00",
                "13-Apr-2023 17:00",
                "Thu, 13 Apr 2023 17:00:00 GMT",
                "April 13, 2023 5:00 pm",
                "20230413T170000Z",
                "20230413170000",
                "45029.70833333333",
                "1,681,405,200",
                "1681405200000.0"
            })
    void otherSpellingsOfATime(String time) {
        assertEquals(TICKS, ticks(CLEAN.replace("2023-04-13T17:00:00Z", '"' + time + '"')));
    }

    @Test
    void theDateOrderComesFromTheFileOrTheOption() {
        String ambiguous = "time,instrument,bid,ask\n03/04/2023," + CALL + ",0.1,0.2\n";
        assertMentions(refusal(ambiguous), "line 2", "03/04/2023", "--date-order");
        assertEquals(
                at("2023-04-03T00:00:00Z"),
                ticks(ambiguous + "13/04/2023," + CALL + ",0.1,0.2").get(0).timeMillis());

        options.dateOrder(ReadOptions.DateOrder.MDY);
        assertEquals(at("2023-03-04T00:00:00Z"), ticks(ambiguous).get(0).timeMillis());
    }

    @Test
    void aLoneSeparatorBeforeThreeDigitsNeedsTheDecimalOption() {
        String ambiguous = "time;asset;spot\n1681318800;btc;30.019\n";
        assertMentions(refusal(ambiguous), "'spot'", "30.019 or 30019", "--decimal");

        options.decimalMark(ReadOptions.DecimalMark.COMMA);
        assertEquals(List.of(new Tick.Spot(TIME, "btc", 30_019)), ticks(ambiguous));
    }

    @ParameterizedTest
    @ValueSource(strings = {"2023-04-28", "2023-04-28 00:00:00", "2023-04-28T00:00:00Z", "28APR23", "230428", "45044"})
    void aBareExpiryOrMidnightTakesTheVenuesHour(String expiry) {
        options.venue("deribit");
        assertEquals(EXPIRY, expiryOf(expiry));
        options.venue("cme");
        assertEquals(at("2023-04-28T15:00:00Z"), expiryOf(expiry));
    }

    @Test
    void aBareExpiryOnAnUnknownVenueNeedsAnOption() {
        assertMentions(refusal(withExpiry("2023-04-28")), "'expiry'", "--venue", "--expiry-time");
        options.venue("cboe");
        assertMentions(refusal(withExpiry("2023-04-28")), "cboe", "--expiry-time");

        options.expiryTime("16:00 America/New_York");
        assertEquals(at("2023-04-28T20:00:00Z"), expiryOf("2023-04-28"));
    }

    @Test
    void dollarsTakenForCoinsAreRefused() {
        String table = "time,instrument,bid,ask\n1681318800," + CALL + ",1450,1480\n";
        assertMentions(refusal(table), "line 2", CALL, "--quoted-in usd");

        options.quotedIn(Instrument.Currency.USD);
        assertEquals(
                Instrument.Currency.USD,
                only(Tick.Definition.class, ticks(table)).get(0).instrument().quotedIn());
    }

    @Test
    void coinsTakenForDollarsAreRefused() {
        String table = withExpiry("2023-04-28T08:00Z").replace("1450,1480", "0.048,0.049")
                + "1681318800,2023-04-28T08:00Z,30000,P,0.047,0.048\n";
        assertMentions(refusal(table), "--quoted-in coin");

        options.quotedIn(Instrument.Currency.COIN);
        assertEquals(2, only(Tick.Quote.class, ticks(table)).size());
    }

    @Test
    void bidsWithNoAsksThenAnAbsurdAskAreRead() {
        assertEquals(
                List.of(new Tick.Quote(TIME, CALL, 0.04, 0), new Tick.Quote(TIME + 1_000, CALL, 0.04, 99_999)),
                ticks("time,instrument,bid,ask\n1681318800," + CALL + ",0.04,\n1681318801," + CALL + ",0.04,99999\n"));
    }

    private long expiryOf(String expiry) {
        return only(Tick.Definition.class, ticks(withExpiry(expiry)))
                .get(0)
                .instrument()
                .expiryMillis();
    }

    private static String withExpiry(String expiry) {
        return "time,expiry,strike,type,bid,ask\n1681318800," + expiry + ",30000,C,1450,1480\n";
    }
}
