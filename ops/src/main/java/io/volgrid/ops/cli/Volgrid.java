package io.volgrid.ops.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. */
@Command(
        name = "volgrid",
        mixinStandardHelpOptions = true,
        description = "Crypto volatility indices from option quotes.")
public final class Volgrid {
    private Volgrid() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new Volgrid()).execute(args));
    }
}
