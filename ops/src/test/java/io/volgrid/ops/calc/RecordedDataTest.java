package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.command.Console;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the commands on real quotes, and compares with an independent calculation and with published values. */
class RecordedDataTest {
    private static final double TOLERANCE = 1e-6;

    /** The expected series use revision 1, the commands the newest. They differ where the K₀ puts were not viable. */
    private static final Map<String, String> REVISED = Map.of("2023-04-14T00:40:00Z eth-bvx-30d", "59.56101511");

    @ParameterizedTest
    @ValueSource(strings = {"btc", "eth"})
    void twoDaysOfDeribitGiveTheExpectedSeries(String asset) throws IOException {
        List<Path> days = Stream.of(12, 13, 14)
                .map(day -> MarketData.file("deribit-2023-04/" + asset + "-2023-04-" + day + ".csv.gz"))
                .toList();
        List<String[]> expected = rows(Files.readString(MarketData.file("expected/" + asset + "-2023-04.csv")));

        Ran ran = volgrid(
                "replay", days, "--every=5m", "--format=csv", "--index=bitvol,bitskew,bvx,vxbt,dvix,vxbt-7d,vxbt-60d");

        Map<String, String[]> actual =
                rows(ran.done().out()).stream().collect(Collectors.toMap(row -> row[0] + row[1], row -> row));
        assertEquals(expected.size(), actual.size());
        for (String[] row : expected) {
            String[] got = actual.get(row[0] + row[1]);
            String cut = row[0] + " " + row[1];
            assertEquals(row[2], got[2], cut);
            if (!row[3].isEmpty()) {
                assertEquals(
                        Double.parseDouble(REVISED.getOrDefault(cut, row[3])),
                        Double.parseDouble(got[4]),
                        TOLERANCE,
                        cut);
            }
        }
    }

    @Test
    void snapshotsGiveTheExpectedTerms() throws IOException {
        Map<String, Ran> runs = new HashMap<>();
        for (String[] row : rows(Files.readString(MarketData.file("expected/snapshots.csv")))) {
            Ran ran = runs.computeIfAbsent(
                    row[0] + row[3],
                    unused -> volgrid(
                                    "calc",
                                    MarketData.file("snapshots/" + row[0]),
                                    "--format=json",
                                    "--index=bitvol,bitskew,bvx,vxbt,dvix,vxbt-7d,vxbt-60d",
                                    row[3].equals("mid") ? List.of("--prices=mid") : List.of())
                            .done());
            JsonNode value = ran.json(row[2]).get(0);
            String what = String.join(",", row);
            assertEquals(row[1], value.get("time").asText(), what);
            assertEquals(Double.parseDouble(row[4]), value.get("raw").asDouble(), TOLERANCE, what);
            JsonNode terms = value.get("terms");
            JsonNode term = terms.get(terms.get(0).get("expiry").asText().equals(row[5]) ? 0 : 1);
            assertEquals(row[5], term.get("expiry").asText(), what);
            assertEquals(Integer.parseInt(row[9]), term.get("strikes").asInt(), what);
            assertEquals(
                    Double.parseDouble(row[12]),
                    term.path("variance").asDouble() + term.path("skewness").asDouble(),
                    TOLERANCE,
                    what);
        }
    }

    @Test
    void cboesWorkedExampleGivesItsPublishedIndex() {
        Ran ran = volgrid(
                "calc", MarketData.file("snapshots/cboe-vix-example-2014.csv"), "--index=vxbt", "--format=json");

        assertEquals(13.68582054, ran.done().json("vxbt-30d").get(0).get("raw").asDouble(), 1e-8);
    }

    @Test
    void aSnapshotWithoutLastTradesIsWarnedOfUnlessMidsAreUsed() {
        Path chain = MarketData.file("snapshots/chain-2026-02-05.csv");

        volgrid("calc", chain).done().said("no last trades", "--prices mid");
        assertFalse(volgrid("calc", chain, "--prices=mid").done().err().contains("last trades"));
    }

    @Test
    void aLoneExpiryShowsItsTermAndWhyThereIsNoValue() {
        Ran ran = volgrid(
                "calc",
                MarketData.file("snapshots/web-export-spanish-2026-03-06.csv"),
                "--at=2026-03-06T18:00:00Z",
                "--index=vxbt");

        assertEquals(Console.FAILED, ran.said("only one expiry", "30-day").status());
        assertTrue(ran.out().contains("2026-03-07T08:00:00Z") && ran.out().contains("variance"), ran.out());
    }

    private static List<String[]> rows(String csv) {
        return csv.lines().skip(1).map(line -> line.split(",", -1)).toList();
    }
}
