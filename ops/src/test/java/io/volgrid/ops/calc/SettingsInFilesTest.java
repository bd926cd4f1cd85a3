package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.testing.MarketData;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Revisions, newer parameters and composites in the file commands. The old figures are from release 0.1.0. */
class SettingsInFilesTest {
    /** A settings tick as release 0.1.0 exports it, without the default parameters. */
    private static final String OLD_SETTINGS = """
            {"type":"settings","time":"2026-01-01T00:00:00Z","market":"deribit-btc","parameters":{},\
            "indices":[{"method":"bitvol","revision":1,"tenor_days":30,"every":"1d"}]}
            """;

    @TempDir
    Path folder;

    @Test
    void settingsCanAskForTheOldCalculation() {
        Path config = SimulatedFiles.save(folder, """
                volgrid {
                  keep-indices = true
                  indices.btc-bvx-30d.revision = 1
                  markets.default { zero-size = keep, frozen-move = none }
                }
                """);

        assertEquals("41.29", last("btc-bvx-30d", "calc", damaged("atm-put-gone.jsonl")));
        assertEquals("43.82", last("btc-bvx-30d", "calc", damaged("atm-put-gone.jsonl"), "--config", config));
        assertEquals("49.96", last("btc-bitvol-30d", "calc", damaged("zero-size.jsonl"), "--config", config));
        assertEquals(
                "47.58",
                last("btc-bitvol-30d", "replay", damaged("spot-only.jsonl"), "--every=1h", "--config", config));
    }

    @Test
    void anIndexAddedToAnOldExportRunsAsTheOldReleaseRanIt() {
        Path export = SimulatedFiles.save(folder, OLD_SETTINGS);

        assertEquals("43.82", last("btc-bvx-30d", "calc", export, damaged("atm-put-gone.jsonl"), "--index=bvx"));
        assertEquals(
                "45.87",
                last("btc-vxbt-30d", "replay", export, damaged("spot-only.jsonl"), "--index=vxbt", "--every=1h"));
    }

    @Test
    void aCompositeOfMixedTenorsOrOfOneAssetTwiceIsRefused() {
        Path chain = MarketData.file("snapshots/chain-2026-02-05.csv");

        volgrid("calc", chain, "--config", values("mixed-tenors.conf")).refusedWith("composite mixed", "tenor");
        volgrid("calc", chain, "--config", values("one-asset-twice.conf")).refusedWith("composite twice", "eth twice");
    }

    @Test
    void aStoredCompositeIsNotChecked() {
        Path export = SimulatedFiles.save(folder, """
                {"type":"settings","time":"2026-01-01T00:00:00Z","market":"composite-mixed","indices":[{"id":"mixed",\
                "method":"dvix","revision":1,"tenor_days":90,"every":"1s",\
                "parameters":{"members":"btc-dvix-7d,eth-dvix-90d"}}]}
                {"type":"member","time":"2026-01-01T00:00:00Z","market":"composite-mixed","index":"btc-dvix-7d",\
                "raw":50,"market_cap_usd":1}
                {"type":"member","time":"2026-01-01T00:00:00Z","market":"composite-mixed","index":"eth-dvix-90d",\
                "raw":50,"market_cap_usd":1}
                """);

        assertEquals("50.00", last("mixed", "replay", export));
    }

    private static String last(String index, Object... args) {
        List<JsonNode> values = volgrid(List.of(args), "--format=json").done().json(index);
        return String.format(
                Locale.ROOT, "%.2f", values.get(values.size() - 1).path("value").asDouble());
    }

    private static List<Path> damaged(String fault) {
        return List.of(values("chain.csv"), values(fault));
    }

    private static Path values(String name) {
        return MarketData.file("../cases/values/" + name);
    }
}
