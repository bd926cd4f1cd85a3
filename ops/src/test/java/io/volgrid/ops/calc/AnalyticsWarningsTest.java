package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.command.Console;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The analytics commands on sparse and damaged files. Expected values are from the notes beside the files. */
class AnalyticsWarningsTest {
    private static final String JSON = "--format=json";

    private static Path file(String name) {
        return MarketData.file("../cases/" + name);
    }

    @Test
    void spotEverySixHoursGivesAVolatilityForAnOpenWindow() {
        List<Path> files = List.of(file("values/chain.csv"), file("values/sparse-spot.jsonl"));

        JsonNode row = volgrid("variance-premium", files, "--from=2026-03-09T08:00:00Z", JSON)
                .done()
                .json()
                .get(0);

        assertEquals(49.32, row.get("realised").asDouble(), 0.005);
        assertEquals(0.007, row.get("coverage").asDouble(), 0.0005);
        assertEquals(List.of("window-open"), row.findValuesAsText("code"));
        String table = volgrid("variance-premium", files).done().out();
        assertTrue(table.contains("window ends at 2026-04-08T08:00:00Z, and only 50.0% of it has passed"), table);
    }

    @Test
    void quotesMakeNoSpotSamples() throws IOException {
        Path chain = file("values/chain.csv");
        StringBuilder quotes =
                new StringBuilder(volgrid("convert", chain).done().out());
        String stub = Files.readString(file("values/stub-ask.jsonl"));
        for (int minute = 10; minute < 60; minute += 5) {
            quotes.append(stub.replace("08:00:01", "08:" + minute + ":00"));
        }

        Ran ran = Ran.withInput(quotes.toString(), "variance-premium", "-", JSON);

        assertEquals(Console.FAILED, ran.status());
        JsonNode row = ran.json().get(0);
        assertTrue(row.get("realised").isNull());
        assertEquals(List.of("window-open", "too-few-returns"), row.findValuesAsText("code"));
    }

    @Test
    void aSpotSpikeStaysInTheFigureAndIsNamedByItsTime() throws IOException {
        Path spiked = file("reports/spot-spike.jsonl");
        String time = "2024-03-22T20:30:00Z";
        String withoutSpike = Files.readAllLines(spiked).stream()
                .filter(line -> !line.contains(time))
                .collect(Collectors.joining("\n"));

        JsonNode row = volgrid("variance-premium", spiked, "--tenor=1d", JSON)
                .done()
                .json()
                .get(0);
        Ran csv = volgrid("variance-premium", spiked, "--tenor=1d", "--format=csv")
                .done()
                .said(time);
        JsonNode clean = Ran.withInput(withoutSpike, "variance-premium", "-", "--tenor=1d", JSON)
                .done()
                .json()
                .get(0);

        assertEquals(12_444.95, row.get("realised").asDouble(), 0.005);
        assertEquals(List.of("spot-spike"), row.findValuesAsText("code"));
        assertEquals(time, row.at("/warnings/0/time").asText());
        assertTrue(csv.out().matches("market,.*,coverage,warnings\n.*,1,spot-spike\n"), csv.out());
        assertEquals(Ran.parse("[]"), clean.get("warnings"));
    }

    @Test
    void thePremiumRepeatsTheWarningsOfItsVxbt() throws IOException {
        String stub = Files.readString(file("values/stub-ask.jsonl")).replace("08:00:01", "08:00:00");

        Ran ran = Ran.withInput(stub, "variance-premium", file("values/chain.csv"), "-", JSON);

        assertTrue(ran.json().get(0).findValuesAsText("code").contains("wide-quote"), ran.out());
    }

    @Test
    void frozenBooksGiveNoSmile() {
        Ran ran = volgrid("smile", file("values/chain.csv"), file("values/spot-only.jsonl"));

        assertEquals(Console.FAILED, ran.said("books-frozen").status());
    }

    @Test
    void impossibleDeltasAreKeptWithAWarning() {
        Path chain = file("values/chain.csv");
        List<Path> noisy = List.of(chain, file("values/noisy-smile.jsonl"));

        JsonNode point = volgrid("smile", noisy, JSON).done().json().stream()
                .filter(row -> row.get("moneyness").asDouble() == 1.05)
                .findFirst()
                .orElseThrow();

        assertEquals(1.34, point.get("minimum_variance").asDouble(), 0.005);
        assertEquals(-0.47, point.get("sticky_delta").asDouble(), 0.005);
        assertEquals(List.of("delta-range"), point.findValuesAsText("code"));
        assertTrue(volgrid("smile", noisy).out().contains("the smile is too steep"));
        assertEquals(
                volgrid("smile", noisy, JSON).json().stream()
                        .map(row -> row.get("warnings"))
                        .toList(),
                volgrid("smile", noisy, "--puts", JSON).json().stream()
                        .map(row -> row.get("warnings"))
                        .toList());
        volgrid("smile", chain, JSON).done().json().forEach(row -> assertEquals(Ran.parse("[]"), row.get("warnings")));
    }
}
