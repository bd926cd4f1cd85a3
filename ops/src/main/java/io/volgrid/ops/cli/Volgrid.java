package io.volgrid.ops.cli;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.ops.calc.CalcCommand;
import io.volgrid.ops.calc.ConvertCommand;
import io.volgrid.ops.calc.ReplayCommand;
import io.volgrid.ops.calc.SmileCommand;
import io.volgrid.ops.calc.TermStructureCommand;
import io.volgrid.ops.calc.VariancePremiumCommand;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.ops.demo.DemoCommand;
import io.volgrid.ops.push.PushCommand;
import io.volgrid.ops.serve.ExportCommand;
import io.volgrid.ops.serve.ServeCommand;
import io.volgrid.ops.serve.VerifyCommand;
import io.volgrid.ops.sim.SimulateCommand;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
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
    /** The lab's commands, loaded by name because this module does not depend on the lab. */
    private static final Map<String, String> LAB_COMMANDS = Map.of(
            "bench",
            "io.volgrid.ops.bench.BenchCommand",
            "chaos",
            "io.volgrid.ops.chaos.ChaosCommand",
            "roll",
            "io.volgrid.ops.roll.RollCommand");

    private final Console console;

    private Volgrid(Console console) {
        this.console = console;
    }

    /** The commands in help order. Each is a lambda, because a constructor reference would load its class at once. */
    private Map<String, Supplier<Subcommand>> commands() {
        Map<String, Supplier<Subcommand>> commands = new LinkedHashMap<>();
        // The long-running commands.
        commands.put("demo", () -> new DemoCommand());
        commands.put("serve", () -> new ServeCommand());

        // The commands that read files.
        commands.put("calc", () -> new CalcCommand());
        commands.put("replay", () -> new ReplayCommand());
        commands.put("push", () -> new PushCommand());
        commands.put("convert", () -> new ConvertCommand());
        commands.put("term-structure", () -> new TermStructureCommand());
        commands.put("smile", () -> new SmileCommand());
        commands.put("variance-premium", () -> new VariancePremiumCommand());

        // The checks and tools.
        commands.put("simulate", () -> new SimulateCommand());
        commands.put("verify", () -> new VerifyCommand());
        commands.put("export", () -> new ExportCommand());
        commands.put("chaos", () -> newLabCommand("chaos"));
        commands.put("roll", () -> newLabCommand("roll"));
        commands.put("completion", () -> new CompletionCommand(() -> withAllCommands(new CommandLine(this))));
        commands.put("bench", () -> newLabCommand("bench"));
        return commands;
    }

    private static Subcommand newLabCommand(String name) {
        try {
            return Class.forName(LAB_COMMANDS.get(name))
                    .asSubclass(Subcommand.class)
                    .getConstructor()
                    .newInstance();
        } catch (ClassNotFoundException e) {
            throw new BadInputException("'" + name + "' needs the jars in lib/lab, which the slim archive and the image"
                    + " leave out: run it with bin/volgrid of the full archive");
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load the command " + name, e);
        }
    }

    /** Adds every command on the class path. This loads them all, so only help and completion use it. */
    private CommandLine withAllCommands(CommandLine line) {
        commands().forEach((name, command) -> {
            String labClass = LAB_COMMANDS.get(name);
            if (labClass == null || Volgrid.class.getResource("/" + labClass.replace('.', '/') + ".class") != null) {
                line.addSubcommand(name, command.get());
            }
        });
        return line;
    }

    public static void main(String[] args) {
        System.exit(run(System.in, new FileOutputStream(FileDescriptor.out), System.err, args));
    }

    /** Runs one command line and returns its exit code. A failure is reported on {@code err}, not thrown. */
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
        Map<String, Supplier<Subcommand>> commands = commands();
        String first = args.length == 0 ? "--help" : args[0];
        boolean isHelp = first.equals("help");
        String name = isHelp && args.length > 1 ? args[1] : first;
        if (commands.containsKey(name)) {
            line.addSubcommand(name, commands.get(name).get());
        } else if (!first.startsWith("-") && !isHelp) {
            throw Spelling.unknown("command", first, commands.keySet());
        } else if (!first.equals("--version") && !first.equals("-V")) {
            withAllCommands(line);
        }
        StringWriter help = new StringWriter();
        line.setOut(new PrintWriter(help))
                .setErr(console.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((error, unused) -> reportUsage(error))
                .setExecutionStrategy(this::runParsed);
        if (args.length == 0) {
            line.usage(console.err());
            return Console.BAD_INPUT;
        }
        int status = isHelp
                ? line.execute(args.length > 1 ? new String[] {name, "--help"} : new String[] {"--help"})
                : line.execute(args);
        console.print(help.toString());
        return status;
    }

    private int runParsed(ParseResult parsed) {
        if (CommandLine.printHelpIfRequested(parsed)) {
            return Console.DONE;
        }
        if (!parsed.hasSubcommand()) {
            return reportUsage(
                    new ParameterException(parsed.commandSpec().commandLine(), "Missing required subcommand"));
        }
        try {
            return ((Subcommand) parsed.subcommand().commandSpec().userObject()).run(console);
        } catch (Exception e) {
            return console.report(e);
        }
    }

    private int reportUsage(ParameterException error) {
        console.warn(String.valueOf(error.getMessage()));
        UnmatchedArgumentException.printSuggestions(error, console.err());
        console.err().println("Try '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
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
