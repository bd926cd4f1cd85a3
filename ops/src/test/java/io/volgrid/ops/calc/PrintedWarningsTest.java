package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.command.TextTable;
import io.volgrid.testing.MarketData;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** How the commands print warnings. The input is a clean chain, followed a second later by one stub ask. */
class PrintedWarningsTest {
    private static final String STRIKE_CODES = "wide-quote off-curve";

    private final Path chain = MarketData.file("../cases/values/chain.csv");
    private final List<Object> stubbed = List.of(chain, chain.resolveSibling("stub-ask.jsonl"), "--index=vxbt");
    private final JsonNode warnings =
            volgrid("calc", stubbed, "--format=json").json().get(0).get("warnings");
    private final String codes = String.join(" ", new LinkedHashSet<>(warnings.findValuesAsText("code")));

    private static List<String> linesWith(String part, Ran ran) {
        return ran.done().out().lines().filter(line -> line.contains(part)).toList();
    }

    @Test
    void aTableHasTheCodesBesideTheValueAndTheMessagesBelow() {
        Ran table = volgrid("calc", stubbed);

        assertTrue(linesWith("68.89", table).get(0).endsWith(codes), table.out());
        assertTrue(codes.contains("wide-quote"), codes);
        for (JsonNode warning : warnings) {
            String line = linesWith(warning.get("message").asText(), table).get(0);
            assertTrue(line.contains(TextTable.fixed(warning.get("points").asDouble(), 2)), line);
        }
        assertFalse(volgrid("calc", chain, "--explain").done().out().contains("warning"));
    }

    @Test
    void anExplanationMarksTheStrikeAtFault() {
        List<String> strikes = linesWith(" put ", volgrid("calc", stubbed, "--explain"));
        List<String> csv = linesWith("", volgrid("calc", stubbed, "--explain", "--format=csv"));

        assertEquals(
                List.of("56000"),
                strikes.stream()
                        .filter(line -> line.endsWith(STRIKE_CODES))
                        .map(line -> line.strip().split(" ", -1)[0])
                        .toList());
        assertTrue(csv.get(0).endsWith(",contribution,left_out,strike_warnings,warnings"));
        List<String[]> rows =
                csv.stream().skip(1).map(row -> row.split(",", -1)).toList();
        assertEquals(Set.of(codes), rows.stream().map(row -> row[15]).collect(Collectors.toSet()));
        assertEquals(
                List.of("2026-04-24T08:00:00Z 56000 " + STRIKE_CODES),
                rows.stream()
                        .filter(row -> row[14].contains("wide-quote"))
                        .map(row -> row[6] + " " + row[8] + " " + row[14])
                        .toList());
    }

    @Test
    void aWarningThatNamesNoStrikeIsShownAtItsExpiry() {
        Ran ran = volgrid("calc", chain, chain.resolveSibling("wrong-spot.jsonl"), "--index=bitvol", "--explain");

        List<String> headings = linesWith(", expiry ", ran);

        assertEquals(2, headings.size());
        headings.forEach(heading -> assertTrue(heading.matches(".*; warnings: .*spot-mismatch.*"), heading));
    }

    @Test
    void aSeriesHasTheCodesOnEachRowAndCountsThemAtItsEnd() {
        for (String format : List.of("--format=table", "--format=csv")) {
            Ran ran = volgrid("replay", stubbed, format).said("warnings on 1 of 2 values", "2026-03-09T08:00:01Z");

            List<String> rows = linesWith("", ran);
            assertTrue(rows.get(0).endsWith("warnings"), ran.out());
            assertTrue(rows.get(1).matches(".*(calculated|,,)"), ran.out());
            assertTrue(rows.get(2).endsWith(codes), ran.out());
        }
        assertFalse(volgrid("replay", chain, "--index=vxbt").done().err().contains("warnings on"));
    }
}
