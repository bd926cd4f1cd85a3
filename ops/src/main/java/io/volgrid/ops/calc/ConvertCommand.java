package io.volgrid.ops.calc;

import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.Progress;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.text.TickLines;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "convert", description = "Write any readable file as tick lines.")
public final class ConvertCommand implements Subcommand {

    @Mixin
    private FileOptions files = new FileOptions();

    @Override
    public int run(Console console) {
        try (Lines out = new Lines(console)) {
            files.read(console, new Progress(console.err(), "converting", true), (next, from) -> {
                out.add(TickLines.write(next.tick(), from.isForAnyMarket() ? null : next.market()));
            });
        }

        return Console.DONE;
    }
}
