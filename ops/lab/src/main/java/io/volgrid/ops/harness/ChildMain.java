package io.volgrid.ops.harness;

import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** The command line for a child process that must not outlive its parent: it ends when its standard input does. */
final class ChildMain {
    private ChildMain() {}

    public static void main(String[] args) {
        Thread watcher = new Thread(ChildMain::haltAtEndOfInput, "tether");
        watcher.setDaemon(true);
        watcher.start();
        Volgrid.main(args);
    }

    private static void haltAtEndOfInput() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            Runtime.getRuntime().halt(Console.FAILED);
        }
    }
}
