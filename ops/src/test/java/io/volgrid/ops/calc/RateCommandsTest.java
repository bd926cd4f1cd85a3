package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RateCommandsTest {
    private static final List<String> BOTH = List.of("--index", "bvx,vxbt", "--format", "json");

    @TempDir
    Path folder;

    private static List<Path> dayAfterColumbusDay() {
        return List.of(
                MarketData.file("../cases/reports/columbus-chain.csv"),
                MarketData.file("../cases/reports/columbus-treasury.csv"));
    }

    @Test
    void aBondHolidayDoesNotAgeTheCurve() {
        List<JsonNode> values =
                volgrid("calc", dayAfterColumbusDay(), BOTH).done().json();

        // The expected values are from the notes beside the files.
        assertEquals(
                List.of(39.37, 40.09),
                values.stream().map(value -> value.path("value").asDouble()).toList());
    }

    @Test
    void aLogThatNamesNoBondHolidaysCalculatesAsItDidWhenItWasWritten() throws IOException {
        Path settings = Files.writeString(folder.resolve("settings.jsonl"), """
                {"time":"2025-10-14T18:00:00Z","type":"settings","parameters":{},"indices":[\
                {"method":"bvx","revision":1,"tenor_days":30,"every":"1s","parameters":{}},\
                {"method":"vxbt","revision":1,"tenor_days":30,"every":"1s","parameters":{}}]}
                """);

        List<JsonNode> values =
                volgrid("replay", settings, dayAfterColumbusDay(), BOTH).done().json();

        // What release 0.1.0 prints.
        assertEquals("no-yield-curve", values.get(0).path("reason").asText());
        assertEquals(40.01, values.get(1).path("value").asDouble());
    }

    @ParameterizedTest
    @ValueSource(strings = {"calc", "replay", "convert", "term-structure"})
    void aTypoInARateTableIsReportedOnStandardError(String command) throws IOException {
        Path prices = SimulatedFiles.write(folder, "sim-btc", 0, 2);
        Path curves = Files.writeString(
                folder.resolve("curves.csv"), "Date,1 Mo\n2023-04-03,4.7\n2023-04-04,47\n2023-04-05,4.7\n");

        volgrid(command, prices, curves).done().said("curves.csv line 3", "1M", "2023-04-04", "47%");
    }
}
