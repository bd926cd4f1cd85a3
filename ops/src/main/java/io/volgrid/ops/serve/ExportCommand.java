package io.volgrid.ops.serve;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.audit.Exporter;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Lines;
import io.volgrid.protocol.text.TickLines;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "export",
        description = "Write a market's log as tick lines, from which replay and push give the same values.")
public final class ExportCommand implements Callable<Integer> {
    @Parameters(paramLabel = "MARKET", description = "The market, such as deribit-btc.")
    private String name = "";

    @Mixin
    private StoreOptions location = new StoreOptions();

    private final Console console;

    public ExportCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        return location.withStore(console, store -> {
            MarketId market = StoreOptions.findMarket(store, name);
            Lines out = new Lines(console);
            OptionalLong keptFromMillis =
                    Exporter.export(store, market, tick -> out.add(TickLines.write(tick, market)));
            out.flush();
            keptFromMillis.ifPresent(this::warnOfRetention);
            return Console.DONE;
        });
    }

    private void warnOfRetention(long checkpointMillis) {
        console.warn("retention has deleted older ticks, so the export starts from the checkpoint at "
                + Millis.iso(checkpointMillis) + ". Replaying it gives the same dVIX only after the next 00:00 UTC,"
                + " and no earlier value is republished");
    }
}
