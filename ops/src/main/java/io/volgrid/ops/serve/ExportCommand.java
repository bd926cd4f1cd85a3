package io.volgrid.ops.serve;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.audit.Exporter;
import io.volgrid.ops.command.Console;
import io.volgrid.protocol.text.TickLines;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "export",
        description = "Write a market's log as tick lines, from which replay and push give the same values.")
public final class ExportCommand implements Callable<Integer> {
    @picocli.CommandLine.Parameters(paramLabel = "MARKET", description = "Such as deribit-btc.")
    String name = "";

    @Mixin
    StoreOptions location = new StoreOptions();

    private final Console console;

    public ExportCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException {
        return location.audit(console, store -> {
            MarketId market = StoreOptions.find(store, name);
            OutputStream out = new BufferedOutputStream(console.out(), 1 << 16);
            OptionalLong keptFromMillis = Exporter.export(store, market, tick -> {
                try {
                    out.write((TickLines.write(tick, market) + "\n").getBytes(StandardCharsets.UTF_8));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            out.flush();
            keptFromMillis.ifPresent(
                    cut -> console.warn(
                            "retention has cut the log, so the export starts from the checkpoint at " + Millis.iso(cut)
                                    + ". From it, dVIX is the same only after the next 00:00 UTC, and no earlier value is republished"));
            return Console.DONE;
        });
    }
}
