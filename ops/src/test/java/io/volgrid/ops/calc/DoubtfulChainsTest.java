package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.testing.MarketData;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the commands on damaged chains. Expected values are from release 0.1.0 and an independent calculation. */
class DoubtfulChainsTest {
    private static final String JSON = "--format=json";

    @TempDir
    Path folder;

    @Test
    void aCleanChainHasAnEmptyListOfWarnings() {
        List<JsonNode> values = calc("chain.csv", "--index=bitvol,bitskew,bvx,vxbt");

        assertEquals(
                List.of(45.23, 97.17, 44.65, 45.74),
                values.stream().map(DoubtfulChainsTest::number).toList());
        values.forEach(value -> assertEquals("[]", value.get("warnings").toString()));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            chain.csv stub-ask.jsonl,      bvx,     85.83,  wide-quote,       BTC-24APR26-56000-P
            chain.csv stub-ask.jsonl,      vxbt,    68.89,  wide-quote,       BTC-24APR26-56000-P
            chain.csv hole.jsonl,          vxbt,    41.35,  strike-gap,       2026-03-27T08:00:00Z
            chain.csv lost-wing.jsonl,     bvx,     41.00,  short-wing,       BTC-27MAR26-74000-P
            chain.csv lost-wing.jsonl,     vxbt,    41.35,  short-wing,       BTC-24APR26-74000-P
            chain.csv crossed.jsonl,       bitvol,  44.64,  bad-quote,        BTC-24APR26-76000-P
            chain.csv impossible.jsonl,    bitvol,  90.83,  bad-quote,        BTC-24APR26-96000-C
            chain.csv impossible.jsonl,    vxbt,    81.12,  bad-quote,        BTC-24APR26-60000-C
            chain.csv wrong-forward.jsonl, bvx,     51.26,  forward-mismatch, 2026-04-24T08:00:00Z
            chain.csv wrong-forward.jsonl, vxbt,    52.28,  forward-mismatch, 2026-04-24T08:00:00Z
            chain.csv wrong-spot.jsonl,    bitvol,  7.81,   spot-mismatch,    2026-03-27T08:00:00Z
            chain.csv wrong-spot.jsonl,    bitskew, 83.67,  spot-mismatch,    2026-04-24T08:00:00Z
            chain.csv atm-put-gone.jsonl,  bvx,     41.29,  atm-unpriced,     2026-03-27T08:00:00Z
            far-crossing.csv,              bitvol,  56.48,  off-curve,        BTC-24APR26-96000-P
            far-expiries.csv,              bitvol,  163.64, far-expiries,     2027-03-26T08:00:00Z
            week-from-73-days.csv,         dvix-7d, 58.60,  far-expiries,     2026-05-21T08:00:00Z
            real-2026-01-13.csv,           dvix-7d, 60.76,  expiry-skipped,   2026-01-23T08:00:00Z
            """)
    void aValueKeepsItsNumberAndNamesTheFault(String files, String index, double number, String code, String culprit) {
        JsonNode value = calc(files, "--index=" + index).get(0);

        assertEquals("calculated", value.get("status").asText());
        assertEquals(number, number(value));
        assertTrue(
                value.get("warnings")
                        .valueStream()
                        .anyMatch(warning -> warning.get("code").asText().equals(code)
                                && warning.get(warning.has("instrument") ? "instrument" : "expiry")
                                        .asText()
                                        .equals(culprit)),
                value.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"stub-ask", "hole", "lost-wing", "impossible", "wrong-forward", "wrong-spot"})
    void everyMethodThatAFaultMovesByOverAPointWarns(String fault) {
        String indices = "--index=bitvol,bitskew,bvx,vxbt,dvix-30d";
        List<JsonNode> clean = calc("chain.csv", indices);
        List<JsonNode> damaged = calc("chain.csv " + fault + ".jsonl", indices);

        int moved = 0;
        for (int i = 0; i < clean.size(); i++) {
            if (damaged.get(i).hasNonNull("raw") && Math.abs(number(damaged.get(i)) - number(clean.get(i))) > 1) {
                moved++;
                assertFalse(
                        damaged.get(i).get("warnings").isEmpty(), damaged.get(i).toString());
            }
        }
        assertTrue(moved > 0);
    }

    @Test
    void aStubAskIsNotAlsoReportedAsAGapOrAShortWing() {
        for (JsonNode value : calc("chain.csv stub-ask.jsonl", "--index=bvx,vxbt")) {
            assertEquals(List.of("wide-quote", "off-curve"), codes(value));
        }
    }

    @Test
    void anExtrapolatedTenorNamesTheSettingThatAvoidsIt() {
        Path chain = MarketData.file("snapshots/book-summary-2026-03-13.json");
        Path around = SimulatedFiles.save(folder, "volgrid.indices.btc-bvx-180d.expiries = around-tenor");

        JsonNode far =
                volgrid("calc", chain, "--index=bvx-180d", JSON).done().json().get(0);
        JsonNode near =
                volgrid("calc", chain, "--config", around, JSON).done().json().get(0);

        assertEquals(52.29, number(far));
        assertEquals(List.of("far-expiries"), codes(far));
        assertTrue(far.at("/warnings/0/message").asText().contains("expiries = around-tenor"));
        assertFalse(codes(near).contains("far-expiries"));
    }

    @Test
    void aLoneExpiryAtTheTenorGivesTheValue() {
        List<JsonNode> values = calc("lone-expiry.csv", "--index=vxbt,dvix-30d");
        List<JsonNode> released =
                calc("lone-expiry.csv", config("indices { btc-vxbt-30d.revision = 1, btc-dvix-30d.revision = 1 }"));

        assertEquals(45.67, number(values.get(0)));
        assertEquals(45.57, number(values.get(1)));
        assertEquals(
                List.of("no-expiries", "no-expiries"),
                released.stream().map(value -> value.get("reason").asText()).toList());
    }

    @Test
    void aLevelOfSizeZeroIsIgnored() {
        String files = "chain.csv zero-size.jsonl";

        assertEquals(45.23, number(calc(files, "--index=bitvol").get(0)));
        assertEquals(
                49.96,
                number(calc(files, config("markets.deribit-btc.zero-size = keep"))
                        .get(0)));
    }

    @Test
    void bvxTakesTheStrikeNearestTheForwardWhateverItsBooksHold() {
        String files = "chain.csv atm-put-gone.jsonl";

        JsonNode value = calc(files, "--index=bvx").get(0);
        JsonNode released =
                calc(files, config("indices.btc-bvx-30d.revision = 1")).get(0);

        assertEquals(80_000, value.at("/terms/0/atm").asDouble());
        assertEquals(82_000, released.at("/terms/0/atm").asDouble());
        assertEquals(43.82, number(released));
    }

    @Test
    void booksThatAreFrozenWhileSpotMovesGiveNoValue() {
        List<Object> replay = List.of("replay", "--every=1h", "--index=bitvol,vxbt", JSON);
        List<Path> files = cases("chain.csv spot-only.jsonl");

        List<JsonNode> values = volgrid(replay, files).done().json();
        List<JsonNode> released = volgrid(replay, files, config("markets.deribit-btc.frozen-move = none"))
                .done()
                .json();

        assertEquals(10, values.size());
        assertEquals(45.23, number(values.get(0)));
        for (JsonNode value : values.subList(2, 10)) {
            assertEquals("unavailable", value.get("status").asText());
            assertEquals("books-frozen", value.get("reason").asText());
        }
        assertEquals(47.58, number(released.get(8)));
        assertEquals(45.87, number(released.get(9)));
    }

    @ParameterizedTest
    @CsvSource({"5m, 82.18", "4h, 79.12", "1d, 65.71"})
    void theMeanForwardDoesNotDependOnTheInterval(String interval, double atRevisionOne) {
        List<Object> replay = List.of("replay", "--every=" + interval, "--index=dvix-7d", JSON);
        List<Path> files = cases("falling-day.csv falling-day.jsonl");

        JsonNode value = last(volgrid(replay, files));

        assertEquals(82.18, number(value));
        assertEquals(List.of("mean-forward"), codes(value));
        assertEquals(82.18 - 65.71, value.at("/warnings/0/points").asDouble(), 0.011);
        assertEquals(atRevisionOne, number(last(volgrid(replay, files, config("indices.btc-dvix-7d.revision = 1")))));
        JsonNode current = last(volgrid(replay, files, config("indices.btc-dvix-7d.forward = current")));
        assertEquals(65.71, number(current));
        assertEquals(List.of(), codes(current));
    }

    private String config(String settings) {
        return "--config=" + SimulatedFiles.save(folder, "volgrid { " + settings + " }");
    }

    private static List<JsonNode> calc(String files, String option) {
        return volgrid("calc", cases(files), option, JSON).json();
    }

    private static List<Path> cases(String files) {
        return Stream.of(files.split(" "))
                .map(file -> MarketData.file("../cases/values/" + file))
                .toList();
    }

    private static JsonNode last(Ran ran) {
        List<JsonNode> values = ran.done().json();
        return values.get(values.size() - 1);
    }

    private static double number(JsonNode value) {
        return value.get("value").asDouble();
    }

    private static List<String> codes(JsonNode value) {
        return value.get("warnings").findValuesAsText("code");
    }
}
