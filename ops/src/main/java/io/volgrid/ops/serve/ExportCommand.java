package io.volgrid.ops.serve;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.audit.Exporter;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.text.TickLines;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "export",
        description = "Write a market's log as tick lines, from which replay and push give the same values.")
public final class ExportCommand implements Subcommand {
    @Parameters(paramLabel = "MARKET", description = "The market, such as deribit-btc.")
    private String name = "";

    @Mixin
    private StoreOptions location = new StoreOptions();

    @Override
    public int run(Console console) {
        return location.withStore(console, store -> {
            MarketId market = StoreOptions.findMarket(store, name);
            Lines out = new Lines(console);
            OptionalLong keptFromMillis =
                    Exporter.export(store, market, tick -> out.add(TickLines.write(tick, market)));
            out.flush();
            keptFromMillis.ifPresent(millis -> console.warn(retentionNote(millis)));
            return Console.DONE;
        });
    }

    private static String retentionNote(long checkpointMillis) {
        return "retention has deleted older ticks, so the export gives the values after "
                + Millis.iso(checkpointMillis);
    }
}
