package io.volgrid.ops.cli;

import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "completion",
        description = "Print tab completion for bash and zsh.",
        footer = "%nTo use it: source <(volgrid completion)")
final class CompletionCommand implements Subcommand {
    @Option(names = "--output", paramLabel = "FILE", description = "Write it to this file, creating its folder.")
    private @Nullable Path output;

    private final Supplier<CommandLine> allCommands;

    CompletionCommand(Supplier<CommandLine> allCommands) {

        this.allCommands = allCommands;
    }

    @Override
    public int run(Console console) throws IOException {
        String script = AutoComplete.bash("volgrid", allCommands.get());
        if (output == null) {
            console.print(script);
        } else {
            Files.createDirectories(output.toAbsolutePath().resolve("..").normalize());
            Files.writeString(output, script);
        }
        return Console.DONE;
    }
}
