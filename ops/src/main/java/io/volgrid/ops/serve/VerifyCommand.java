package io.volgrid.ops.serve;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.audit.Verifier;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.text.Times;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        description = "Recalculate the stored values from the stored ticks. Exit 1 on any difference.")
public final class VerifyCommand implements Subcommand {
    @Mixin
    private StoreOptions location = new StoreOptions();

    @Option(names = "--market", paramLabel = "MARKET", split = ",", description = "Only this market. Repeatable.")
    private List<String> markets = new ArrayList<>();

    @Option(names = "--from", paramLabel = "TIME", description = "The first cut to check.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "TIME", description = "The last cut to check.")
    private @Nullable String to;

    @Override
    public int run(Console console) {
        long fromMillis = from == null ? Millis.NEVER : Times.parseMillis(from);
        long toMillis = to == null ? Long.MAX_VALUE : Times.parseMillis(to);
        if (fromMillis > toMillis) {
            throw new BadInputException("--from is after --to");
        }
        return location.withStore(console, store -> {
            List<MarketId> chosen = markets.isEmpty()
                    ? store.markets().all()
                    : markets.stream()
                            .map(name -> StoreOptions.findMarket(store, name))
                            .toList();
            boolean allEqual = true;
            long values = 0;
            for (MarketId market : chosen) {
                Verifier.Result result = Verifier.verify(store, market, fromMillis, toMillis);
                console.println(describe(result));
                allEqual &= result.difference().isEmpty();
                values += result.values();
            }
            if (allEqual && values == 0) {
                console.warn("there was no stored value to check");
            }
            return allEqual ? Console.DONE : Console.FAILED;
        });
    }

    private static String describe(Verifier.Result result) {
        String kept = result.keptFromMillis().isPresent()
                ? " (ticks are kept after " + Millis.iso(result.keptFromMillis().getAsLong()) + ")"
                : "";
        return result.market() + ": "
                + result.difference()
                        .map(difference -> "DIFFERS. " + difference)
                        .orElse(result.values() + " values equal their recalculation" + kept);
    }
}
