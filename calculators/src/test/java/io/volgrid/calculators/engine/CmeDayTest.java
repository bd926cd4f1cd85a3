package io.volgrid.calculators.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** A day on CME that triggers each of BVX's contingency rules, checked cut by cut. */
class CmeDayTest {
    private static final long START = TestMarket.at("2024-01-10T15:50:00Z");
    private static final long CURVE_STALE = TestMarket.at("2024-01-10T16:00:01Z");
    private static final long CLOSE = TestMarket.at("2024-01-10T22:00:00Z");
    private static final long REOPEN = CLOSE + Millis.HOUR;
    private static final long END = REOPEN + Millis.MINUTE;

    private final TestMarket market =
            new TestMarket("cme-btc", TestMarket.settings(TestMarket.index("bvx", 1_000)), START);
    private final List<Instrument> options = new ArrayList<>();

    private static long second(int seconds) {
        return START + seconds * Millis.SECOND;
    }

    private static Tick rates(long timeMillis) {
        return new Tick.Rates(timeMillis, 5.3, new TreeMap<>(Map.of("1M", 5.5, "3M", 5.4)));
    }

    private void list(String future, long expiry) {
        market.send(new Tick.Definition(
                START,
                new Instrument(future, "btc", Instrument.Kind.FUTURE, expiry, 0, Instrument.Currency.USD, null, null)));
        for (int strike = 30_000; strike <= 50_000; strike += 1_000) {
            for (Instrument.Kind kind : List.of(Instrument.Kind.CALL, Instrument.Kind.PUT)) {
                Instrument option = new Instrument(
                        future + " " + kind + strike,
                        "btc",
                        kind,
                        expiry,
                        strike,
                        Instrument.Currency.USD,
                        future,
                        null);
                options.add(option);
                market.send(new Tick.Definition(START, option), TestMarket.quote(START, option, 0.6));
            }
        }
    }

    private static boolean within(long time, long from, long before) {
        return time >= from && time < before;
    }

    private void trade(long time) {
        boolean futureGone = within(time, second(10), second(19)) || within(time, second(30), second(41));
        market.send(
                futureGone ? new Tick.Quote(time, "BTCF4", 0, 0) : new Tick.Quote(time, "BTCF4", 39_995, 3, 40_005, 2),
                new Tick.Quote(time, "BTCG4", 39_995, 3, 40_005, 2));
        for (Instrument option : options) {
            if (time == second(60) && option.strike() > 41_000) {
                market.send(new Tick.Quote(time, option.name(), 0, 0));
            } else if (time == second(80)) {
                market.send(TestMarket.quote(time, option, 0.6));
            }
        }
        if (time == CURVE_STALE + Millis.MINUTE) {
            market.send(rates(time));
        }
    }

    private static String prescribed(long time) {
        if (time == second(40)) {
            return "unavailable no-forward";
        }
        if (within(time, second(60), second(80))) {
            return (time < second(70) ? "republished" : "unavailable") + " too-few-strikes";
        }
        if (within(time, CURVE_STALE, CURVE_STALE + Millis.MINUTE)) {
            return "unavailable no-yield-curve";
        }
        return within(time, CLOSE, REOPEN) ? "unavailable market-closed" : "calculated";
    }

    @Test
    void eachCutHasTheStatusThatSectionFivePrescribes() {
        market.send(rates(TestMarket.at("2024-01-08T13:00:00Z")));
        list("BTCF4", TestMarket.at("2024-01-26T16:00:00Z"));
        list("BTCG4", TestMarket.at("2024-02-23T16:00:00Z"));
        for (long time = START; time <= END; time += Millis.SECOND) {
            if (!within(time, CLOSE, REOPEN)) {
                trade(time);
            }
        }
        market.send(new Tick.Clock(END));

        assertEquals((END - START) / 1_000 + 1, market.values.size());
        for (IndexValue value : market.values) {
            assertEquals(
                    prescribed(value.timeMillis()), TestMarket.describe(value), () -> Millis.iso(value.timeMillis()));
            if (value.raw() != null) {
                assertEquals(59, value.raw(), 1);
            }
        }
    }
}
