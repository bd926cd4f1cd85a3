package io.volgrid.protocol.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.protocol.binary.Cbor;
import io.volgrid.protocol.binary.TickBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BundleCodecTest {
    private static final long CUT = 1_741_132_710_000L;
    private static final Stamp ONE = new Stamp(new MarketId("v", "x"), Stamp.firstGeneration(3), CUT, Millis.NEVER);
    private static final Stamp OTHER = new Stamp(new MarketId("w", "x"), 7, CUT + 100, CUT);
    private static final Instrument OPTION = new Instrument(
            "円".repeat(100),
            "x",
            Instrument.Kind.PUT,
            CUT + Millis.DAY,
            0.1 + 0.2,
            Instrument.Currency.USD,
            "円".repeat(100),
            true);
    private static final Instrument FUTURE = new Instrument(
            "X-1", "x", Instrument.Kind.FUTURE, CUT + Millis.DAY, 0, Instrument.Currency.USD, null, null);

    private final SplittableRandom random = new SplittableRandom(1);

    @Test
    void booksAndQuotesReadBackToTheSameBitsOnAnyGridOrNone() {
        List<Tick> ticks =
                new ArrayList<>(List.of(new Tick.Quote(CUT, "a", -0.0, 0), new Tick.Quote(CUT, "a", 1e13, 1e-12)));
        for (int i = 0; i < 5_000; i++) {
            int scale = random.nextInt(16);
            ticks.add(new Tick.Book(CUT, "a", book(scale)));
            ticks.add(new Tick.Quote(CUT, "a", price(scale), random.nextDouble(), price(scale), Levels.NO_SIZE));
        }
        assertEquals(
                ticks,
                Cbor.PLAIN
                        .read(Cbor.PLAIN.write(TickBlock.of(ticks)), TickBlock.class)
                        .ticks());
    }

    @Test
    void reportsReadBackAndStayWithinTheirBound() {
        for (int i = 0; i < 200; i++) {
            List<ToExpiry.Report> reports = List.of(
                    new ToExpiry.Report(ONE, CUT + Millis.DAY, new ToExpiry.Priced(OPTION, prices())),
                    new ToExpiry.Report(ONE, CUT + Millis.DAY, new ToExpiry.Priced(FUTURE, prices())),
                    new ToExpiry.Report(OTHER, CUT + Millis.DAY, new ToExpiry.Priced(FUTURE, Prices.NONE)));

            assertEquals(
                    reports,
                    BundleCodec.readReports(BundleCodec.write(new ToExpiry.Reports(reports)))
                            .reports());
            ToExpiry.Report largest = reports.get(0);
            assertTrue(BundleCodec.write(new ToExpiry.Reports(List.of(largest))).length
                    <= BundleCodec.maxBytes(largest.priced().prices()));
        }
    }

    @Test
    void updatesReadBackInOrderAndStayWithinTheirBound() {
        InstrumentState.Snapshot base =
                new InstrumentState.Snapshot(prices(), 0.25, Collections.nCopies(128, "円".repeat(100)));
        List<ToInstrument> messages = List.of(
                update(ONE, Millis.NEVER, OPTION, base),
                new ToInstrument.Retire("v-x/gone"),
                update(OTHER, CUT, FUTURE, null));

        ToInstrument.Bundle read = BundleCodec.readBundle(BundleCodec.write(new ToInstrument.Bundle("#7", messages)));

        assertEquals("#7", read.entityId());
        assertEquals(
                messages.stream().map(BundleCodecTest::parts).toList(),
                read.messages().stream().map(BundleCodecTest::parts).toList());
        for (ToInstrument message : messages) {
            assertTrue(BundleCodec.write(new ToInstrument.Bundle("#7", List.of(message))).length
                    <= BundleCodec.maxBytes(message));
        }
    }

    private ToInstrument update(
            Stamp stamp, long previousMillis, Instrument instrument, InstrumentState.Snapshot base) {
        List<Tick> ticks =
                List.of(new Tick.Book(CUT, instrument.name(), book(4)), new Tick.Trade(CUT - 5, instrument.name(), 2));
        return new ToInstrument.Update(
                ClusterMessage.entityId(stamp.market(), instrument.name()),
                stamp,
                previousMillis,
                new CutPlan.Change(instrument, List.of(CUT + Millis.DAY, CUT + Millis.HOUR)),
                base,
                1,
                2,
                TickBlock.of(ticks));
    }

    /** TickBlock has no equals, so compare the components. */
    private static List<?> parts(ToInstrument message) {
        return message instanceof ToInstrument.Update it
                ? Arrays.asList(
                        it.entityId(),
                        it.stamp(),
                        it.previousMillis(),
                        it.change(),
                        it.base(),
                        it.part(),
                        it.parts(),
                        it.ticks().ticks())
                : List.of(message);
    }

    private Prices prices() {
        return new Prices(
                random.nextDouble(), book(random.nextInt(16)), List.of(new Prices.PastBook(book(2), CUT - 1)));
    }

    /** The sides may cross. */
    private OrderBook book(int scale) {
        return new OrderBook(side(scale, Comparator.reverseOrder()), side(scale, Comparator.naturalOrder()));
    }

    private Levels side(int scale, Comparator<Double> bestFirst) {
        return Levels.of(Stream.generate(() -> price(scale))
                .limit(random.nextInt(6))
                .sorted(bestFirst)
                .flatMap(price -> Stream.of(price, price(1)))
                .mapToDouble(number -> number)
                .toArray());
    }

    private double price(int scale) {
        return random.nextInt(50) == 0
                ? random.nextDouble()
                : Double.parseDouble(random.nextLong(1L << random.nextInt(1, 46)) + "e-" + scale);
    }
}
