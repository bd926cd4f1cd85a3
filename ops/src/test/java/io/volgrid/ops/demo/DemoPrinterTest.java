package io.volgrid.ops.demo;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Warning;
import io.volgrid.node.api.Series;
import java.util.List;
import org.junit.jupiter.api.Test;

class DemoPrinterTest {
    private static Series series(String method, Warning... warnings) {
        Reading reading = Reading.of(50, List.of()).withWarnings(List.of(warnings));
        return new Series(
                MarketId.parse("sim-btc"),
                new IndexSpec(method, method, 1, 30, Millis.SECOND, Parameters.NONE),
                new IndexValue(method, 0, 0, Millis.SECOND, IndexValue.Status.CALCULATED, null, 0, reading));
    }

    @Test
    void aRowEndsWithEachWarnedMethodAndItsCodes() {
        String text = new DemoPrinter((market, timeMillis) -> 49.0)
                .newRows(List.of(series("bitvol"), series("bvx", Warning.of("wide-quote", "a stub ask"))));

        assertTrue(text.endsWith("49.00  bvx: wide-quote\n"), text);
    }
}
