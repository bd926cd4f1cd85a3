package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, their flags and the exit codes. It is in this module because only here do all commands load. */
class CommandNamesTest {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z][\\w-]*)");

    /** An option's names in a help text. One that takes a value ends with an equals sign. */
    private static final Pattern OPTION = Pattern.compile("(?m)^ {2,6}(-[\\w-]+(?:, -[\\w-]+)*)(=?)");

    @Test
    void commandsAndTheirFlags() {
        Set<String> found = new TreeSet<>();
        addFrom("volgrid", found);

        new PromisedNames("commands.txt").assertSameAs(found);
    }

    @Test
    void exitCodesAre0ForDone1ForNoValueAnd2ForBadInput(@TempDir Path folder) throws IOException {
        Path chain = LoopbackNode.unpack(LoopbackNode.TICKS, folder.resolve("chain.jsonl"));
        Path spot = Files.writeString(
                folder.resolve("spot.jsonl"),
                "{\"type\":\"spot\",\"time\":\"2026-01-05T12:00:00Z\",\"asset\":\"btc\",\"price\":90000}\n");

        assertEquals(0, Invocation.of("calc", chain).status());
        assertEquals(1, Invocation.of("calc", spot).status());
        assertEquals(2, Invocation.of("calc", folder.resolve("absent")).status());
        assertEquals(2, Invocation.of("calc", chain, "--no-such-flag").status());
        assertEquals(2, Invocation.of("no-such-command").status());
        assertEquals(2, Invocation.of().status());
    }

    private static void addFrom(String command, Set<String> found) {
        found.add(command);
        List<String> words = List.of((command + " --help").split(" "));
        String[] help =
                Invocation.output(words.subList(1, words.size()).toArray()).split("(?m)^Commands:", 2);
        for (MatchResult option : OPTION.matcher(help[0]).results().toList()) {
            for (String name : option.group(1).split(", ")) {
                found.add(command + " " + name + option.group(2));
            }
        }
        if (help.length > 1) {
            COMMAND.matcher(help[1]).results().forEach(inner -> addFrom(command + " " + inner.group(1), found));
        }
    }
}
