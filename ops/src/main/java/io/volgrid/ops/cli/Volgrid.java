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
    /** Loaded by name, because their jars are on no other command's class path. */
    private static final Map<String, String> LAB_COMMANDS =
            Map.of("bench", "io.volgrid.ops.bench.BenchCommand", "chaos", "io.volgrid.ops.chaos.ChaosCommand");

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
        addLabCommand(commands, "chaos");
        commands.put("completion", () -> new CompletionCommand(console, this, commands));
        addLabCommand(commands, "bench");
        return commands;
    }

    /** Adds a command of the lab, if the lab is on the class path. */
    private void addLabCommand(Map<String, Supplier<Object>> commands, String name) {
        String className = Objects.requireNonNull(LAB_COMMANDS.get(name));
        if (Volgrid.class
                        .getClassLoader()
                        .getResource(className.replace('.', '/').concat(".class"))
                != null) {
            commands.put(name, () -> newLabCommand(className));
        }
    }

    private Object newLabCommand(String className) {
        try {
            return Class.forName(className).getConstructor(Console.class).newInstance(console);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load " + className, e);
        }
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
        } else if (LAB_COMMANDS.containsKey(first)) {
            throw new BadInputException(
                    "'" + first + "' needs the jars in lib/lab, which the slim archive and the image"
                            + " leave out: run it with bin/volgrid of the full archive");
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
