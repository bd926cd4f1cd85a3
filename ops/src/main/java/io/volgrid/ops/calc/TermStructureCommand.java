package io.volgrid.ops.calc;

import io.volgrid.calculators.analytics.TermStructure;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "term-structure", description = "Show VXBT from 7 to 180 days, at the last tick's time or at --at.")
public final class TermStructureCommand implements Subcommand {

    @Option(names = "--tenor", paramLabel = "DAYS", split = ",", description = "Other tenors, such as 10d,45d.")
    private List<String> tenors = new ArrayList<>();

    @Option(names = "--every", paramLabel = "DURATION", description = EngineOptions.MAX_AGE_HELP)
    private @Nullable String every;

    @Mixin
    private EngineOptions options = new EngineOptions();

    @Override
    public int run(Console console) {
        Stream<Integer> days = tenors.isEmpty()
                ? TermStructure.TENOR_DAYS.stream()
                : tenors.stream().map(EngineOptions::tenorDays);
        String[] names = days.map(tenor -> "vxbt-" + tenor + "d").toArray(String[]::new);
        return CalcCommand.calculate(console, options, options.plan(every).only(names), false);
    }
}
