package io.volgrid.ops.calc;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.Progress;
import io.volgrid.protocol.text.TickLines;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "convert", description = "Write any readable file as tick lines.")
public final class ConvertCommand implements Callable<Integer> {
    private final Console console;

    @Mixin
    private FileOptions files = new FileOptions();

    private boolean hasTicks;

    public ConvertCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        try (Lines out = new Lines(console)) {
            files.read(console, new Progress(console.err(), "converting", true), (next, from) -> {
                hasTicks = true;
                out.add(TickLines.write(next.tick(), from.isForAnyMarket() ? null : next.market()));
            });
        }
        if (!hasTicks) {
            throw new BadInputException("the input holds no ticks");
        }
        return Console.DONE;
    }
}
