package io.volgrid.ops.cli;

import io.volgrid.calculators.model.Spelling;
import io.volgrid.ops.bench.BenchCommand;
import io.volgrid.ops.chaos.ChaosCommand;
import io.volgrid.ops.demo.DemoCommand;
import io.volgrid.ops.sim.SimulateCommand;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point, and the list of commands. */
@Command(
        name = "volgrid",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Volgrid.Version.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        description = "Crypto volatility indices from option quotes.")
public final class Volgrid {
    private final Console console;

    private Volgrid(Console console) {
        this.console = console;
    }

    /** One line a command. Unlike a constructor reference, a lambda loads no class until it is called. */
    private Map<String, Supplier<Object>> commands() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        // The long-running commands.
        commands.put("demo", () -> new DemoCommand(console));
        commands.put("serve", () -> new ServeCommand());

        // The commands that read files.
        commands.put("calc", () -> new CalcCommand(console));
        commands.put("replay", () -> new ReplayCommand(console));
        commands.put("push", () -> new PushCommand(console));
        commands.put("convert", () -> new ConvertCommand(console));
        commands.put("term-structure", () -> new TermStructureCommand(console));
        commands.put("smile", () -> new SmileCommand(console));
        commands.put("variance-premium", () -> new VariancePremiumCommand(console));

        // The checks and tools.
        commands.put("simulate", () -> new SimulateCommand(console));
        commands.put("verify", () -> new VerifyCommand(console));
        commands.put("export", () -> new ExportCommand(console));
        commands.put("chaos", () -> new ChaosCommand());
        commands.put("completion", () -> new CompletionCommand(console, this, commands));

        commands.put("bench", () -> new BenchCommand(console));
        return commands;
    }

    public static void main(String[] args) {
        System.exit(run(System.in, new FileOutputStream(FileDescriptor.out), System.err, args));
    }

    /** Runs one command line and returns its exit status. */
    public static int run(InputStream in, OutputStream out, OutputStream err, String... args) {
        Console console = new Console(in, out, err);
        try {
            return new Volgrid(console).execute(args);
        } catch (OutOfMemoryError e) {
            console.warn("out of memory: allow more with JAVA_TOOL_OPTIONS=-Xmx2g");
            return Console.FAILED;
        } catch (RuntimeException | LinkageError e) {
            return console.report(e);
        }
    }

    private int execute(String... args) {
        CommandLine line = new CommandLine(this);
        Map<String, Supplier<Object>> commands = commands();
        String first = args.length == 0 ? "--help" : args[0];
        if (commands.containsKey(first)) {
            line.addSubcommand(first, commands.get(first).get());
        } else if (!first.startsWith("-") && !first.equals("help")) {
            throw Spelling.unknown("command", first, commands.keySet());
        } else if (!first.equals("--version") && !first.equals("-V")) {
            commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
        }
        PrintWriter text = new PrintWriter(console.out(), true, StandardCharsets.UTF_8);
        line.setOut(text)
                .setErr(console.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((mistake, unused) -> reportUsage(mistake))
                .setExecutionExceptionHandler((failure, command, parsed) -> console.report(failure));
        if (args.length == 0) {
            line.usage(console.err());
            return Console.BAD_INPUT;
        }
        int status = first.equals("help")
                ? line.execute(args.length > 1 ? new String[] {args[1], "--help"} : new String[] {"--help"})
                : line.execute(args);
        text.flush();
        return status;
    }

    private int reportUsage(ParameterException mistake) {
        console.warn(String.valueOf(mistake.getMessage()));
        UnmatchedArgumentException.printSuggestions(mistake, console.err());
        console.err()
                .println("Try '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return Console.BAD_INPUT;
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Volgrid.class.getPackage().getImplementationVersion();
            return new String[] {"volgrid ".concat(Objects.requireNonNullElse(version, "(unpackaged)"))};
        }
    }
}
