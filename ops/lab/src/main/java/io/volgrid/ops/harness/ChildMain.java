package io.volgrid.ops.harness;

import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import java.io.OutputStream;
import org.apache.commons.io.function.Uncheck;

/** The main class of a {@link NodeProcess}. Halts when standard input closes, so that it cannot outlive its parent. */
final class ChildMain {
    private ChildMain() {}

    public static void main(String[] args) {
        DaemonThreads.start("parent-watch", ChildMain::haltAtEndOfInput);
        Volgrid.main(args);
    }

    private static void haltAtEndOfInput() {
        try {
            Uncheck.apply(System.in::transferTo, OutputStream.nullOutputStream());
        } finally {
            Runtime.getRuntime().halt(Console.FAILED);
        }
    }
}
