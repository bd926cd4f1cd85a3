package io.volgrid.node;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.FeedType;
import io.volgrid.node.feed.deribit.DeribitApi;
import io.volgrid.node.feed.rates.RatesFeed;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The registry of live feeds, and the parser of {@code --feed}. */
public final class Feeds {
    private static final List<FeedType> TYPES = List.of(DeribitApi.TYPE, RatesFeed.TYPE);

    private Feeds() {}

    /**
     * Creates the feed for an option of the form {@code NAME[=ADDRESS]}. The feed connects only once it is started.
     *
     * @throws BadInputException for an unknown feed, a bad address, or a bad setting under {@code volgrid.feeds}
     */
    public static Feed parse(String option, Config root) {
        String[] parts = option.strip().split("=", 2);
        // "sim" is only for suggestions. The command line handles it, because the simulator is not part of a node.
        List<String> names = new ArrayList<>(List.of("sim"));
        for (FeedType type : TYPES) {
            if (type.name().equals(parts[0])) {
                String address = parts.length == 2 ? parts[1] : null;
                return type.factory().apply(new FeedSettings(type.name(), address, root, TYPES));
            }
            names.add(type.name());
        }
        throw Spelling.unknown("feed", parts[0], names);
    }

    /** Parses several options. An environment variable is split at commas, so the rates addresses are rejoined. */
    public static List<Feed> parseAll(List<String> options, Config root) {
        List<String> joined = new ArrayList<>();
        for (String option : options) {
            int last = joined.size() - 1;
            if (option.matches("https?:.*") && last >= 0 && joined.get(last).startsWith("rates=")) {
                joined.set(last, joined.get(last) + "," + option);
            } else {
                joined.add(option);
            }
        }
        List<Feed> feeds = joined.stream().map(option -> parse(option, root)).toList();
        Set<MarketId> fed = new HashSet<>();
        for (MarketId market :
                feeds.stream().flatMap(feed -> feed.markets().stream()).toList()) {
            if (!fed.add(market)) {
                throw new BadInputException(
                        "--feed " + market.venue() + " is given twice, but a market takes its books from one address");
            }
        }
        return feeds;
    }
}
