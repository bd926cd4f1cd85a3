package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.TickLines;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tests the order of ticks, their routing to markets, and sorting beyond the memory limit. */
class MergeTest extends ReaderFixture {
    private static final String HEADER = "time,instrument,bid,ask\n";

    @Test
    void filesMergeByTimeWithTiesInTheOrderGiven() {
        // Enough files that they are not all held open.
        Path[] paths = IntStream.range(0, 20)
                .mapToObj(i -> file(HEADER + row(100 - i / 2, i + 1) + row(200, i + 1)))
                .toArray(Path[]::new);
        List<Tick> expected = new ArrayList<>();
        IntStream.range(0, 20).forEach(i -> expected.addAll(List.of(quote(100 - i / 2, i + 1), quote(200, i + 1))));
        expected.sort(Comparator.comparingLong(Tick::timeMillis));

        assertEquals(expected, ticks(paths));
    }

    @Test
    void aTableUnsortedOnlyInItsLastRowGivesThatRowFirst() {
        StringBuilder table = new StringBuilder(HEADER);
        IntStream.rangeClosed(1, 60_000).forEach(i -> table.append(row(i, 1)));
        Path late = file(gzip(utf8(table.append(row(0, 7)).toString())));

        try (TickFiles files = TickFiles.open(List.of(late.toString()), options.build())) {
            assertEquals(quote(0, 7), files.next().tick());
            assertEquals(late + " line 60002", files.place());
        }
    }

    @Test
    void rowsBeyondMemoryAreSortedWithTiesInFileOrder() {
        Random random = new Random(4);
        StringBuilder table = new StringBuilder(HEADER);
        List<Tick> expected = new ArrayList<>();
        // About 40 MB by the sorter's count; its limit is 24 MB.
        for (int i = 1; i <= 250_000; i++) {
            int millis = random.nextInt(5_000);
            table.append(row(millis, i));
            expected.add(quote(millis, i));
        }
        expected.sort(Comparator.comparingLong(Tick::timeMillis));

        assertTrue(expected.equals(ticks(pipe(utf8(table.toString())))));
    }

    @Test
    void tickLinesKeepTheirOrderAndAPipeIsNotReadAhead() {
        byte[] lines = utf8(TickLines.write(quote(5, 1), null) + "\n" + TickLines.write(quote(1, 2), null) + "\n");
        options.standardInput(new ByteArrayInputStream(lines) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
                assertTrue(available() > 0, "a read now would wait for the writer");
                return super.read(into, offset, length);
            }
        });

        try (TickFiles files = TickFiles.open(List.of("-"), options.build())) {
            assertEquals(
                    List.of(quote(5, 1), quote(1, 2)),
                    List.of(files.next().tick(), files.next().tick()));
        }
    }

    @Test
    void ratesReachEveryMarketWithoutStartingOrExtendingIt() {
        Path curve = file("Date,1 Mo\n2023-04-20,4.4\n2023-04-12,4.3\n2023-04-11,4.2\n");
        Path chain = file(HEADER + row(0, 1) + (TIME + Millis.DAY) + ",ETH-28APR23-2000-C,,1\n");

        List<String> ticks = routed(curve, chain).stream()
                .map(next -> next.market().asset() + " " + (next.tick().dueMillis() - TIME) / Millis.HOUR + "h "
                        + (next.tick().unpinned() instanceof Tick.Rates rates ? rates.treasuryPercent() : "quote"))
                .toList();

        assertEquals(
                List.of(
                        "btc 0h {1M=4.2}",
                        "btc 0h quote",
                        "btc 5h {1M=4.3}",
                        "eth 24h {1M=4.2}",
                        "eth 24h {1M=4.3}",
                        "eth 24h quote"),
                ticks);
    }

    @Test
    void pricesBeforeTheFirstRateGetNoneAndAWarning() {
        assertEquals(List.of(quote(0, 1)), ticks(file("Date,1 Mo\n2023-04-20,4.4\n"), file(HEADER + row(0, 1))));
        assertMentions(warnings.get(0), "first rate", "2023-04-20");
    }

    @Test
    void anUnknownNameNeedsADefinitionWhichMayBeInAnotherFile() {
        Path prices = file(json("{'type':'quote','time':1681318801,'instrument':'X1','bid':5}"));
        Path listing =
                file(json("{'type':'instrument','time':1681318800,'instrument':'X1','asset':'gold','kind':'call',"
                        + "'expiry':'2023-04-28T08:00Z','strike':100,'market':'cme-gold'}"));

        assertMentions(refusal(prices), prices + " line 1", "'X1'", "defines");
        assertEquals(MarketId.parse("cme-gold"), routed(prices, listing).get(1).market());
    }

    @Test
    void aMarketFieldAppliesOnlyToItsOwnLine() {
        Path lines = file(
                TickLines.write(quote(0, 1), MarketId.parse("sim-btc")) + "\n" + TickLines.write(quote(1, 1), null));

        assertEquals(
                List.of("sim", "deribit"),
                routed(lines).stream().map(tick -> tick.market().venue()).toList());
    }

    @Test
    void theSpotOptionIsRefusedWithTwoAssets() {
        Path both = file(HEADER + row(0, 1) + TIME + ",ETH-28APR23-2000-C,,1\n");
        options.spot(30_000.0);
        assertMentions(refusal(both), "--spot", "--asset");

        options.asset("btc");
        assertEquals(List.of(new Tick.Spot(TIME, "btc", 30_000), quote(0, 1)), ticks(both));
    }

    private static String row(int millis, int ask) {
        return (TIME + millis) + "," + CALL + ",," + ask + "\n";
    }

    private static Tick quote(int millis, int ask) {
        return new Tick.Quote(TIME + millis, CALL, 0, ask);
    }
}
