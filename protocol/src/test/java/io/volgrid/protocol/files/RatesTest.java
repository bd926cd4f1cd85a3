package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RatesTest extends ReaderFixture {
    private static final String SOFR = "Effective Date,Rate Type,Rate (%)\n";

    @ParameterizedTest
    @CsvSource({
        "09/04/2026, 2026-09-08T12:00:00Z", // Labor Day
        "10/10/2025, 2025-10-14T12:00:00Z", // Columbus Day, when only the bond market shuts
        "11/10/2025, 2025-11-12T13:00:00Z", // Veterans Day
        "12/30/2021, 2021-12-31T13:00:00Z" // New Year's Day on a Saturday is not moved
    })
    void sofrIsKnownOnTheNextBusinessDay(String date, String published) {
        assertEquals(at(published), ticks(SOFR + date + ",SOFR,4\n").get(0).timeMillis());
    }

    @Test
    void inTheRealYearEachSofrIsPublishedOnTheDateOfTheNextRow() throws IOException {
        Path year = MarketData.feedSample("rates/sofr-2023-semicolons.csv");
        List<String> dates = Files.readAllLines(year).stream()
                .skip(1)
                .map(line -> LocalDate.parse(line.substring(0, 10), DateTimeFormatter.ofPattern("MM/dd/yyyy")))
                .map(LocalDate::toString)
                .sorted()
                .toList();

        List<String> published = ticks(year).stream()
                .map(tick -> Millis.iso(tick.timeMillis()).substring(0, 10))
                .toList();

        assertEquals(dates.subList(1, 249), published.subList(0, 248));
    }

    @Test
    void theRealYearHasNoSpike() {
        ticks(
                MarketData.feedSample("rates/sofr-2023-semicolons.csv"),
                MarketData.feedSample("rates/treasury-2023-iso-dates.csv"));

        assertEquals(List.of(), warnings);
    }

    @Test
    void aSpikeInSofrIsReportedWithItsRowsDateAndKept() {
        List<Tick> ticks = ticks(SOFR + "04/10/2023,SOFR,4.81\n04/06/2023,SOFR,48.1\n04/05/2023,SOFR,4.8\n");

        assertEquals(48.1, only(Tick.Rates.class, ticks).get(1).sofrPercent());
        assertEquals(1, warnings.size());
        assertMentions(warnings.get(0), "line 3", "SOFR of 2023-04-06", "48.1%", "4.8%", "4.81%");
    }

    @Test
    void aSpikeInTheLastRateUsedIsFoundFromLaterRows() {
        Path prices = file("time,instrument,bid,ask\n2023-04-12T17:00:00Z," + CALL + ",0.04,0.05\n");
        Path curves = file("""
                Date,1 Mo,3 Mo
                2023-04-10,4.5,5.1
                2023-04-11,4.5,0.051
                2023-04-12,4.5,0.052
                2023-04-13,4.5,5.2
                """);

        ticks(prices, curves);

        assertEquals(2, warnings.size());
        assertMentions(warnings.get(0), "line 3", "3M", "2023-04-11", "0.051%");
        assertMentions(warnings.get(1), "line 4", "3M", "2023-04-12", "0.052%");
    }

    @Test
    void aSeriesRunsAcrossFilesThatMayOverlap() {
        String spikes = "04/04/2023,SOFR,0\n04/05/2023,SOFR,0\n";

        ticks(file(SOFR + "04/03/2023,SOFR,4.8\n" + spikes), file(SOFR + spikes + "04/06/2023,SOFR,4.8\n"));

        assertEquals(2, warnings.size());
        assertMentions(warnings.get(1), "SOFR of 2023-04-05 is 0%");
    }

    @ParameterizedTest
    @CsvSource({
        "4.3 43 4.3, 1",
        "4.3 0.043 0.043 0.043 4.3, 3",
        "4.3 9 9 9 9 4.3, 0", // a move that stays
        "0.05 0.5 0.05, 0", // ten times, but not 2 points
        "2.4 4.4 2.4, 0", // 2 points, but not twice
        "0.7 2.7 0.7, 0", // not over 2 points
        "2.43 5.25 2.55, 1" // SOFR on 17 September 2019, which was real: so a warning, and no refusal
    })
    void theSpikeRuleAppliesToEveryKindOfRateTick(String percents, int spikes) {
        for (String fields : List.of(
                "'type':'rates','sofr':%s",
                "'type':'rates','treasury':{'1M':4,'2Y':%s}",
                "'type':'rate','asset':'btc','expiry':'2023-04-28T08:00:00Z','rate':%se-2")) {
            warnings.clear();

            ticks(lines(fields, percents.split(" ")));

            assertEquals(spikes, warnings.size(), fields + warnings);
        }
    }

    @Test
    void eachExpiryOfAChainHasItsOwnSeries() {
        String table = """
                time,instrument,bid,ask,rate
                2023-04-12T17:00:00Z,BTC-28APR23-30000-C,0.04,0.05,0.01
                2023-04-12T17:00:00Z,BTC-26MAY23-30000-C,0.04,0.05,0.05
                2023-04-12T17:00:00Z,BTC-28APR23-31000-C,0.04,0.05,0.01
                2023-04-12T17:00:00Z,BTC-26MAY23-31000-C,0.04,0.05,0.5
                2023-04-12T17:00:00Z,BTC-26MAY23-32000-C,0.04,0.05,0.05
                """;

        ticks(table);

        assertEquals(1, warnings.size());
        assertMentions(warnings.get(0), "line 5", "2023-05-26T08:00:00Z", "2023-04-12T17:00:00Z", "is 0.5,");
    }

    @Test
    void spikesAfterTheTwentiethAreOnlyCounted() {
        ticks(lines("'type':'rates','sofr':%s", ("4 40 ".repeat(25) + "4").split(" ")));

        assertEquals(21, warnings.size());
        assertMentions(warnings.get(20), "5 more");
    }

    private static String lines(String fields, String[] values) {
        return json(IntStream.range(0, values.length)
                .mapToObj(day -> "{'time':" + (TIME + day * Millis.DAY) + "," + fields.formatted(values[day]) + "}\n")
                .collect(Collectors.joining()));
    }
}
