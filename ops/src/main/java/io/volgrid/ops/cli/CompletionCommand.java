package io.volgrid.ops.cli;

import io.volgrid.ops.command.Console;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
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
final class CompletionCommand implements Callable<Integer> {
    @Option(names = "--output", paramLabel = "FILE", description = "Write it to a file, making its folder if need be.")
    @Nullable
    Path output;

    private final Console console;
    private final Object mainCommand;
    private final Map<String, Supplier<Object>> commands;

    CompletionCommand(Console console, Object mainCommand, Map<String, Supplier<Object>> commands) {
        this.console = console;
        this.mainCommand = mainCommand;
        this.commands = commands;
    }

    @Override
    public Integer call() throws IOException {
        CommandLine whole = new CommandLine(mainCommand);
        commands.forEach((name, command) -> whole.addSubcommand(name, command.get()));
        byte[] script = AutoComplete.bash("volgrid", whole).getBytes(StandardCharsets.UTF_8);
        if (output == null) {
            console.out().write(script);
        } else {
            Files.createDirectories(output.toAbsolutePath().resolve("..").normalize());
            Files.write(output, script);
        }
        return Console.DONE;
    }
}
