package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Tick;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadFilesTest extends ReaderFixture {
    private static final String GOOD = "time,instrument,bid,ask\n1681318800," + CALL + ",0.04,0.05\n";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1681318801,BTC-28APR23-30000-P,-0.04,0.05      | field 'bid' must not be negative
            1681318801,BTC-28APR23-30000-P,0.04,inf        | field 'ask' must be a finite number
            1681318801,BTC-28APR23-30000-P,0.04,1e999      | field 'ask' must be a finite number
            2023-02-30,BTC-28APR23-30000-P,0.04,0.05       | field 'time': '2023-02-30' is a date that does not exist
            1.68132E+12,BTC-28APR23-30000-P,0.04,0.05      | spreadsheet has rounded
            2199-01-01,BTC-28APR23-30000-P,0.04,0.05       | ahead of this machine's clock
            #REF!,BTC-28APR23-30000-P,0.04,0.05            | field 'time'
            1681318801,BTC-31APR23-30000-P,0.04,0.05       | names a date that does not exist
            1681318801,BTC-APRIL,0.04,0.05                 | 'BTC-APRIL' is not a Deribit or OKX name
            1681318801,BTC-28APR23-30000-P,0,04,0,05       | needs quotes
            1681318801,BTC-28APR23-300                     | cut short
            1681318801,BTC-28APR23-30000-P,0.04,"0.0       | cut short
            """)
    void aBadRowIsNamedOrSkippedAndCounted(String row, String cause) {
        Path file = file(GOOD + row);
        assertMentions(refusal(file), file + " line 3: ", cause);

        options.skipBad(true);
        assertEquals(List.of(new Tick.Quote(TIME, CALL, 0.04, 0.05)), ticks(file));
        assertMentions(String.join("\n", warnings), "line 3", cause, "skipped 1 bad row");
    }

    @Test
    void filesWithNothingToReadAreRefused() {
        assertMentions(refusal(""), "empty");
        assertMentions(refusal(" \n\n"), "empty");
        assertMentions(refusal("time,instrument,bid,ask\n"), "no rows");
        assertMentions(refusal("[]"), "no rows");
        assertMentions(refusal("hello"), "not a known format");
        assertMentions(refusal(json("{'error':{'code':10028}}")), "error reply");
        assertMentions(refusal(json("{'result':[{'instrument_name':'BTC")), "cut short");
        assertMentions(refusal(json("[{'type':'clock','time':1}]")), "one object a line");
        assertMentions(refusal(file(new byte[] {'P', 'K', 3, 4})), "zip");
        assertMentions(refusal(folder), "folder");
        assertMentions(refusal(folder.resolve("absent")), "no such file");
    }

    @Test
    void anEmptyGzipAmongOtherFilesOnlyWarns() {
        assertEquals(1, ticks(file(gzip(new byte[0])), file(GOOD)).size());
        assertMentions(warnings.get(0), "empty");
    }

    @Test
    void anArchiveCutShortIsRefusedBeforeItsFirstTick() {
        byte[] whole = gzip(utf8(GOOD + GOOD.substring(GOOD.indexOf('\n') + 1).repeat(100_000)));
        options.skipBad(true);
        for (int length : List.of(5, whole.length / 2, whole.length - 1)) {
            List<String> path = List.of(file(Arrays.copyOf(whole, length)).toString());
            assertMentions(
                    assertThrows(BadInputException.class, () -> TickFiles.open(path, options.build()))
                            .getMessage(),
                    "archive is cut short");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x",
                " ",
                "[ ",
                GOOD + "1",
                GOOD + ",",
                GOOD + "\"a\n",
                "{\"type\":\"quote\",\"x\":\"a",
                "[{\"bids\":\"a",
                "{\"a\":1"
            })
    void anEndlessLineIsRefusedEvenWhenSkipping(String start) {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return start.charAt(start.length() - 1);
            }
        };
        options.skipBad(true).standardInput(new SequenceInputStream(new ByteArrayInputStream(utf8(start)), endless));

        assertMentions(refusal(Path.of("-")), "limit of 1 MiB");
    }

    @Test
    void deepNestingIsRefused() {
        assertMentions(refusal("[".repeat(100_000)), "nested", "32");
        assertMentions(refusal("{\"a\":".repeat(100_000)), "nested", "32");
        assertMentions(refusal(json("{'method':'subscription','channel':") + "[".repeat(100_000)), "nested", "32");
    }

    @Test
    void levelsInstrumentsAndMarketsAreLimited() {
        String book = "time,instrument,bids,asks\n1681318800," + CALL + ",[],\"%s\"\n";
        assertEquals(
                1, ticks(book.formatted(Collections.nCopies(1_000, "[1,1]"))).size());
        assertMentions(refusal(book.formatted(Collections.nCopies(1_001, "[1,1]"))), "'asks'", "1000 levels");

        assertEquals(256, ticks(rows(256, "1681318800,A%d-28APR23-1-C,,1")).size());
        assertMentions(refusal(rows(257, "1681318800,A%d-28APR23-1-C,,1")), "256 markets");

        assertMentions(refusal(rows(20_001, "1681318800,BTC-28APR23-%d-C,,1")), "line 20002", "20000 live instruments");
        String nextMonth = "1683000000,BTC-26MAY23-1-C,,1";
        assertEquals(
                20_001,
                ticks(rows(20_000, "1681318800,BTC-28APR23-%d-C,,1") + nextMonth)
                        .size());
    }

    private static String rows(int count, String form) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> form.replace("%d", Integer.toString(i)) + "\n")
                .collect(Collectors.joining("", "time,instrument,bid,ask\n", ""));
    }
}
