package io.volgrid.calculators.engine;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A market under test: an engine, the ticks that it was given, and the values that it published. */
final class TestMarket {
    static final double SPOT = 40_000;

    final MarketId id;
    final MarketEngine engine;
    final List<IndexValue> values = new ArrayList<>();

    TestMarket(String market, MarketSettings settings, long startMillis) {
        id = MarketId.parse(market);
        engine = new MarketEngine(id, settings, startMillis);
    }

    static long at(String iso) {
        return Instant.parse(iso).toEpochMilli();
    }

    static IndexSpec index(String method, long intervalMillis) {
        return new IndexSpec(
                null, method, 1, Methods.latest(method).defaultTenorDays(), intervalMillis, Parameters.NONE);
    }

    static MarketSettings settings(IndexSpec... indices) {
        return new MarketSettings(List.of(indices), Parameters.NONE);
    }

    /** Deribit's options on a flat smile, with strikes from 20,000 to 70,000 and a spread of 2%. */
    static List<Tick> deribitQuotes(long timeMillis, double volatility, String... expiries) {
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Spot(timeMillis, "btc", SPOT)));
        for (String expiry : expiries) {
            for (int strike = 20_000; strike <= 70_000; strike += 1_000) {
                for (String kind : List.of("C", "P")) {
                    ticks.add(quote(
                            timeMillis,
                            InstrumentNames.parse("BTC-" + expiry + "-" + strike + "-" + kind),
                            volatility));
                }
            }
        }
        return ticks;
    }

    static Tick quote(long timeMillis, Instrument option, double volatility) {
        double years = Millis.years(Math.max(1, option.expiryMillis() - timeMillis));
        double usd = ChainBuilder.blackPrice(
                SPOT, option.strike(), years, volatility, option.kind() == Instrument.Kind.CALL);
        double price = option.quotedIn() == Instrument.Currency.COIN ? usd / SPOT : usd;
        return new Tick.Quote(timeMillis, option.name(), price * 0.99, price * 1.01);
    }

    void send(Tick... ticks) {
        send(List.of(ticks));
    }

    void send(List<Tick> ticks) {
        ticks.forEach(tick -> engine.advance(tick, value -> value.eachCut().forEach(values::add)));
    }

    /** The first index's value at a cut, which is closed if need be. */
    IndexValue valueAt(long cutMillis) {
        send(new Tick.Clock(cutMillis));
        return values.stream()
                .filter(value -> value.timeMillis() == cutMillis)
                .findFirst()
                .orElseThrow();
    }

    /** Such as {@code calculated} or {@code republished no-atm}. */
    static String describe(IndexValue value) {
        return value.status().code()
                + (value.reason() == null ? "" : " " + value.reason().code());
    }

    String statusAt(long cutMillis) {
        return describe(valueAt(cutMillis));
    }
}
