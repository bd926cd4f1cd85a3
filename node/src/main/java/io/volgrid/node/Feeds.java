package io.volgrid.node;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.deribit.DeribitFeed;
import io.volgrid.node.feed.rates.RatesFeed;
import java.util.ArrayList;
import java.util.List;

/** The live feeds by name, as {@code --feed} gives them. */
public final class Feeds {
    /** For suggestions. The command line takes sim out itself, since the simulator is not part of a node. */
    private static final List<String> NAMES = List.of("deribit", "rates", "sim");

    private static final String DERIBIT = "wss://www.deribit.com/ws/api/v2";
    private static final List<String> RATES = List.of(
            "https://markets.newyorkfed.org/api/rates/secured/sofr/last/10.json",
            "https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv/{year}"
                    + "/all?type=daily_treasury_yield_curve&field_tdr_date_value={year}&page&_format=csv");

    private Feeds() {}

    /**
     * The feed that {@code deribit[=URL]} or {@code rates[=URL,...]} names. It dials nothing until it is started.
     *
     * @throws BadInputException for an unknown feed, a bad address, or a bad setting under {@code volgrid.feeds}
     */
    public static Feed parse(String option, Config root) {
        String[] parts = option.strip().split("=", 2);
        String given = parts.length == 2 ? parts[1] : null;
        return switch (parts[0]) {
            case "deribit" -> new DeribitFeed(FeedSettings.parseAddress(given == null ? DERIBIT : given, "ws"), root);
            case "rates" -> new RatesFeed(given == null ? RATES : List.of(given.split(",(?=\\s*https?:)", -1)), root);
            default -> throw Spelling.unknown("feed", parts[0], NAMES);
        };
    }

    /** The feeds of several options. A list in the environment is split at commas, so addresses are joined again. */
    public static List<Feed> parseAll(List<String> options, Config root) {
        List<String> whole = new ArrayList<>();
        for (String option : options) {
            int last = whole.size() - 1;
            if (option.matches("https?:.*") && last >= 0 && whole.get(last).startsWith("rates=")) {
                whole.set(last, whole.get(last) + "," + option);
            } else {
                whole.add(option);
            }
        }
        List<Feed> feeds = whole.stream().map(option -> parse(option, root)).toList();
        if (feeds.stream().filter(DeribitFeed.class::isInstance).count() > 1) {
            throw new BadInputException("--feed deribit is given twice, but a market takes its books from one address");
        }
        return feeds;
    }
}
