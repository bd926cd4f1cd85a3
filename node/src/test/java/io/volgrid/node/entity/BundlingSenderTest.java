package io.volgrid.node.entity;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.protocol.cluster.BundleCodec;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToInstrument;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BundlingSenderTest {
    private static final int SHARDS = 4;
    private static final MarketId MARKET = new MarketId("v", "x");

    private final List<ClusterMessage.Addressed> sent = new ArrayList<>();
    private final Queue<Runnable> jobs = new ArrayDeque<>();
    private final BundlingSender sender = new BundlingSender(sent::add, SHARDS, jobs::add);

    @Test
    void eachShardGetsItsOwnInstrumentsMessagesInOrder() {
        List<ToInstrument> messages = IntStream.range(0, 100)
                .<ToInstrument>mapToObj(i -> new ToInstrument.Retire("v-x/" + i))
                .toList();

        sender.sendAll(messages);
        deliver();

        assertEquals(SHARDS, sent.size());
        for (ClusterMessage.Addressed bundle : sent) {
            int shard = ClusterMessage.shardOf(bundle.entityId(), SHARDS);
            assertEquals(
                    messages.stream()
                            .filter(one -> ClusterMessage.shardOf(one.entityId(), SHARDS) == shard)
                            .toList(),
                    ((ToInstrument.Bundle) bundle).messages());
        }
    }

    @Test
    void reportsOfDeepBooksAreSplitToFitInAMessage() {
        double[] levels =
                IntStream.range(0, 2_000).mapToDouble(i -> i + Math.PI).toArray();
        Prices deep = new Prices(1, new OrderBook(Levels.EMPTY, Levels.of(levels)), List.of());
        List<ToExpiry.Report> reports = IntStream.range(0, 40)
                .mapToObj(cut -> new ToExpiry.Report(
                        new Stamp(MARKET, 1, cut, 0),
                        5,
                        new ToExpiry.Priced(InstrumentNames.parse("X-1JAN30-5-C"), deep)))
                .toList();

        reports.forEach(sender::send);
        deliver();

        List<ToExpiry.Reports> bundles =
                sent.stream().map(ToExpiry.Reports.class::cast).toList();
        assertEquals(
                reports,
                bundles.stream().flatMap(bundle -> bundle.reports().stream()).toList());
        assertTrue(bundles.size() < reports.size());
        bundles.forEach(bundle -> assertTrue(BundleCodec.write(bundle).length <= ClusterMessage.PART_BYTES));
    }

    @Test
    void otherMessagesAreSentAtOnce() {
        sender.send(new ToMarket.Wake(MARKET));

        assertEquals(List.of(new ToMarket.Wake(MARKET)), sent);
        assertTrue(jobs.isEmpty());
    }

    private void deliver() {
        assertEquals(1, jobs.size());
        jobs.remove().run();
        assertTrue(jobs.isEmpty());
    }
}
