package io.volgrid.ops.command;

/** One of volgrid's commands. picocli has set its options by the time it runs. */
public interface Subcommand {
    /** Returns the exit code. {@link Console#report} turns an exception into a message and an exit code. */
    int run(Console console) throws Exception;
}
