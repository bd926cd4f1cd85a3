package io.volgrid.ops.serve;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.typesafe.config.Config;
import io.volgrid.node.NodeSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine;

/** A node's settings from a container's arguments and environment, and the VOLGRID_ variables that it ignores. */
public record ServeSettings(Config root, Set<String> unread) {
    public static ServeSettings of(List<String> arguments, Map<String, String> environment) {
        assertEquals("serve", arguments.get(0));
        Set<String> unread = new TreeSet<>(environment.keySet());
        unread.removeIf(name -> !name.startsWith("VOLGRID_"));
        Map<String, String> watched = new HashMap<>(environment) {
            @Override
            public String get(Object name) {
                unread.remove(name);
                return super.get(name);
            }
        };
        ServeCommand serve = parse(arguments.stream().skip(1).toArray(String[]::new));
        return new ServeSettings(new NodeSettings(serve.settings(watched)).root(), unread);
    }

    static ServeCommand parse(String... options) {

        return CommandLine.populateCommand(new ServeCommand(), options);
    }
}
