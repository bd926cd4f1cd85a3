package io.volgrid.protocol.stored;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.protocol.binary.ByteReader;
import io.volgrid.protocol.binary.ByteWriter;
import io.volgrid.protocol.binary.Cbor;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.testing.RandomMarket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoredFormatTest {
    private static final MarketId MARKET = new MarketId("v", "x");
    private static final long START = 1_741_132_710_000L;
    private static final List<Warning> WARNINGS = List.of(
            new Warning("wide-quote", "it is \"wide\", é", "X-1", START, 100.0, 2.5, START + 1),
            Warning.of("far-expiries", ""));

    @Test
    void everyDoubleReadsBackToTheSameBits() {
        SplittableRandom random = new SplittableRandom(1);
        List<Double> numbers = new ArrayList<>(
                List.of(0.0, -0.0, 0.1 + 0.2, 1e13, 1e13 + 1, Double.MIN_VALUE, Double.MAX_VALUE, Double.NaN));
        for (int i = 0; i < 20_000; i++) {
            numbers.add(Double.longBitsToDouble(random.nextLong()));
            numbers.add(Double.parseDouble(random.nextLong(1L << random.nextInt(1, 55)) + "e-" + random.nextInt(16)));
        }
        ByteWriter out = new ByteWriter(1);
        numbers.forEach(out::putDouble);

        ByteReader in = new ByteReader(out.toArray());

        numbers.forEach(number -> assertEquals(number, (Double) in.getDouble()));
    }

    @Test
    void everyKindOfTickReadsBack() {
        List<Tick> ticks = new ArrayList<>(someOfEveryKind());
        ticks.add(new Tick.Memory(START, "v-x-dvix-7d", "dvix", 2, START + 1, List.of(20_151.0, 3.0, 0.1 + 0.2)));
        ticks.add(new Tick.LastValue(
                START, "v-x-dvix-7d", Reading.of(50, List.of()).withWarnings(WARNINGS)));

        assertEquals(ticks, blockOf(bytesOf(TickBlock.of(ticks))).ticks());
        ticks.forEach(tick -> assertEquals(tick, Cbor.PLAIN.read(Cbor.PLAIN.write(tick), tick.getClass())));
        Set<Class<?>> covered = ticks.stream().map(Object::getClass).collect(Collectors.toSet());
        assertEquals(leavesOf(Tick.class).collect(Collectors.toSet()), covered);
    }

    @Test
    void aValuesWarningsFollowTheBytesThatTheFirstReleaseReads() {
        Reading reading = Reading.of(50, List.of()).withWarnings(WARNINGS);
        IndexValue value = new IndexValue("x", START, START, 1_000, IndexValue.Status.CALCULATED, null, START, reading);
        byte[] detail = ValueCodec.detail(value, 7);
        byte[] withoutWarnings = ValueCodec.detail(value.withWarnings(List.of()), 0);
        // Drop the last two bytes: the rules' revision and the count of warnings.
        byte[] released = Arrays.copyOf(withoutWarnings, withoutWarnings.length - 2);

        assertEquals(new ValueCodec.Decoded(value, 7), read(detail));
        assertArrayEquals(released, Arrays.copyOf(detail, released.length));
        assertEquals(new ValueCodec.Decoded(value.withWarnings(List.of()), 0), read(released));
    }

    private static ValueCodec.Decoded read(byte[] detail) {
        return ValueCodec.read("x", START, START, IndexValue.Status.CALCULATED, null, 50.0, detail);
    }

    @Test
    void partsKeepTheOrderAndStayWithinTheirSize() {
        List<Tick> ticks = someOfEveryKind();

        List<TickBlock> parts = TickBlock.split(ticks, 8_000);

        assertEquals(
                ticks, parts.stream().flatMap(part -> part.ticks().stream()).toList());
        parts.forEach(part -> assertTrue(bytesOf(part).length <= 8_000));
    }

    @Test
    void aCheckpointReadsBackWithItsWaitingTicksAndMemories() {
        MarketEngine engine = new MarketEngine(MARKET, MarketRules.defaults(MARKET, 1_000), START);
        new RandomMarket(2, "x", START, Millis.DAY).opening(START).forEach(engine::accept);
        engine.accept(new Tick.Spot(START + 5_000, "x", 101));
        engine.closeNext(START);
        Checkpoint checkpoint = engine.checkpoint();

        assertFalse(
                checkpoint.memories().isEmpty() || checkpoint.market().waiting().isEmpty());
        assertEquals(checkpoint, StoredFormat.read(StoredFormat.nameOf(checkpoint), StoredFormat.write(checkpoint)));
    }

    @Test
    void aLaterVersionsRecordsAreRefusedRatherThanMisread() {
        byte[] block = bytesOf(TickBlock.of(List.of(new Tick.Clock(START))));
        block[1] = 2;

        assertTrue(
                assertThrows(StoredFormatException.class, () -> blockOf(block).ticks())
                        .getMessage()
                        .contains("version 2"));
        assertTrue(assertThrows(StoredFormatException.class, () -> StoredFormat.read("appended/2", block))
                .getMessage()
                .contains("appended/2"));
    }

    /** In CBOR a block is just a byte string. */
    private static byte[] bytesOf(TickBlock block) {
        return Cbor.PLAIN.read(Cbor.PLAIN.write(block), byte[].class);
    }

    private static TickBlock blockOf(byte[] bytes) {
        return Cbor.PLAIN.read(Cbor.PLAIN.write(bytes), TickBlock.class);
    }

    private static List<Tick> someOfEveryKind() {
        RandomMarket market = new RandomMarket(1, "x", START, Millis.DAY);
        List<Tick> ticks = new ArrayList<>(market.opening(START));
        for (int i = 0; i < 3_000; i++) {
            ticks.addAll(market.next(START + i % 7 * 1_000, START));
        }
        ticks.add(new Tick.Settings(START, MarketRules.defaults(MARKET, 100)));
        ticks.add(new Tick.Pinned(START + 1, new Tick.Quote(START, "\ud800 unpaired, é, 円", 0, 0.5)));
        ticks.add(new Tick.Rate(START, "x", START + Millis.DAY, -0.001));
        ticks.add(new Tick.Member(START, "btc-dvix-7d", 55.5, 1e12, null));
        ticks.add(new Tick.Member(START, "eth-dvix-7d", null, null, Reason.FEED_DOWN));
        Tick.Member warned = new Tick.Member(START, "sol-dvix-7d", 70.5, 1e11, null).withWarnings(WARNINGS);
        ticks.add(warned);
        ticks.add(new Tick.Pinned(START + 1, warned));
        ticks.add(new Tick.Clock(START));
        return ticks;
    }

    private static Stream<Class<?>> leavesOf(Class<?> type) {
        return type.isSealed()
                ? Stream.of(type.getPermittedSubclasses()).flatMap(StoredFormatTest::leavesOf)
                : Stream.of(type);
    }
}
