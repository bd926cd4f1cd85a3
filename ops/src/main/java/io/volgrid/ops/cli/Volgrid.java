package io.volgrid.ops.cli;

import com.typesafe.config.ConfigException;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.ops.bench.BenchCommand;
import io.volgrid.ops.chaos.ChaosCommand;
import io.volgrid.ops.demo.DemoCommand;
import io.volgrid.ops.sim.SimulateCommand;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line. A subcommand reaches the standard streams through it. */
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
    public static final int DONE = 0;

    /** There is no value, or a check failed. */
    public static final int FAILED = 1;

    public static final int BAD_INPUT = 2;

    private final InputStream in;
    private final OutputStream out;
    private final PrintWriter err;

    private Volgrid(InputStream in, OutputStream out, OutputStream err) {
        this.in = in;
        this.out = new StrictOutput(out);
        this.err = new PrintWriter(err, true, StandardCharsets.UTF_8);
    }

    /** One line a command. Unlike a constructor reference, a lambda loads no class until it is called. */
    private Map<String, Supplier<Object>> commands() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        // The long-running commands.
        commands.put("demo", () -> new DemoCommand(this));
        commands.put("serve", () -> new ServeCommand());

        // The commands that read files.
        commands.put("calc", () -> new CalcCommand(this));
        commands.put("replay", () -> new ReplayCommand(this));
        commands.put("push", () -> new PushCommand(this));
        commands.put("convert", () -> new ConvertCommand(this));
        commands.put("term-structure", () -> new TermStructureCommand(this));
        commands.put("smile", () -> new SmileCommand(this));
        commands.put("variance-premium", () -> new VariancePremiumCommand(this));

        // The checks and tools.
        commands.put("simulate", () -> new SimulateCommand(this));
        commands.put("verify", () -> new VerifyCommand());
        commands.put("export", () -> new ExportCommand());
        commands.put("chaos", () -> new ChaosCommand());
        commands.put("completion", () -> new CompletionCommand(this, commands));

        commands.put("bench", () -> new BenchCommand());
        return commands;
    }

    public static void main(String[] args) {
        System.exit(run(System.in, new FileOutputStream(FileDescriptor.out), System.err, args));
    }

    /** Runs one command line and returns its exit status. */
    public static int run(InputStream in, OutputStream out, OutputStream err, String... args) {
        Volgrid volgrid = new Volgrid(in, out, err);
        try {
            return volgrid.execute(args);
        } catch (OutOfMemoryError e) {
            volgrid.warn("out of memory: allow more with JAVA_TOOL_OPTIONS=-Xmx2g");
            return FAILED;
        } catch (RuntimeException | LinkageError e) {
            return volgrid.report(e);
        }
    }

    public InputStream in() {
        return in;
    }

    /** Standard output, unbuffered. A failed write ends the command, quietly if the reader has merely left. */
    public OutputStream out() {
        return out;
    }

    public PrintWriter err() {
        return err;
    }

    /** Says something on standard error. */
    public void warn(String message) {
        err.println("volgrid: " + message);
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
        PrintWriter text = new PrintWriter(out, true, StandardCharsets.UTF_8);
        line.setOut(text)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((mistake, unused) -> reportUsage(mistake))
                .setExecutionExceptionHandler((failure, command, parsed) -> report(failure));
        if (args.length == 0) {
            line.usage(err);
            return BAD_INPUT;
        }
        int status = first.equals("help")
                ? line.execute(args.length > 1 ? new String[] {args[1], "--help"} : new String[] {"--help"})
                : line.execute(args);
        text.flush();
        return status;
    }

    private int reportUsage(ParameterException mistake) {
        warn(String.valueOf(mistake.getMessage()));
        UnmatchedArgumentException.printSuggestions(mistake, err);
        err.println("Try '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return BAD_INPUT;
    }

    private int report(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StrictOutput.Failure output) {
                if (output.isClosedPipe()) {
                    return DONE;
                }
                warn("cannot write the output: " + output.getMessage());
                return FAILED;
            }
            String mistake = mistakeIn(cause);
            if (mistake != null) {
                warn(mistake);
                return BAD_INPUT;
            }
        }
        if (failure instanceof IOException || failure instanceof UncheckedIOException) {
            warn(String.valueOf(failure.getMessage()));
        } else {
            warn("this is a fault in volgrid, not in your input:");
            failure.printStackTrace(err);
        }
        return FAILED;
    }

    private static @Nullable String mistakeIn(Throwable cause) {
        if (cause instanceof NoSuchFileException missing) {
            return missing.getFile() + ": no such file";
        }
        if (cause instanceof AccessDeniedException denied) {
            return denied.getFile() + ": permission denied";
        }
        boolean isUsers = cause instanceof BadInputException
                || cause instanceof ConfigException
                || cause instanceof FileSystemException
                || cause instanceof InvalidPathException;
        return isUsers ? cause.getMessage() : null;
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Volgrid.class.getPackage().getImplementationVersion();
            return new String[] {"volgrid ".concat(Objects.requireNonNullElse(version, "(unpackaged)"))};
        }
    }
}
