package io.volgrid.calculators;

import static org.junit.jupiter.api.Assertions.assertNull;

import com.opengamma.strata.pricer.impl.option.BlackFormulaRepository;
import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.state.MarketRules;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;

/** Builds one expiry's chain for a test. By default it is USD-quoted, 30 days out, with spot 100 and a rate of 0. */
public final class ChainBuilder {
    public static final long CUT = Instant.parse("2024-01-10T12:00:00Z").toEpochMilli();

    /** The price that marks an option as not listed. 0 marks a listed option without a price. */
    public static final double UNLISTED = -1;

    private final SortedMap<Double, Chain.Row> rows = new TreeMap<>();
    private long cutMillis = CUT;
    private long expiryMillis = CUT + 30 * Millis.DAY;
    private Instrument.Currency quotedIn = Instrument.Currency.USD;
    private double spot = 100;
    private double venueForward;
    private Double rate = 0.0;
    private Prices future;
    private boolean settlesIntoFuture;

    /** A calculator for a Deribit bitcoin market, with parameters given as name, text, name, text. */
    public static Calculator calculator(String method, String... namesAndTexts) {
        Method latest = Methods.latest(method);
        return latest.configure(
                Parameter.complete(latest.parameters(), parameters(namesAndTexts), MarketId.parse("deribit-btc")));
    }

    /** The calendar of a new CME market. */
    public static TradingCalendar cmeCalendar() {
        return TradingCalendar.of(
                MarketRules.defaults(MarketId.parse("cme-btc"), 1_000).parameters());
    }

    public static Parameters parameters(String... namesAndTexts) {
        Parameters parameters = Parameters.NONE;
        for (int i = 0; i < namesAndTexts.length; i += 2) {
            parameters = parameters.with(namesAndTexts[i], namesAndTexts[i + 1]);
        }
        return parameters;
    }

    public static OrderBook book(double bid, double ask) {
        return new OrderBook(Levels.of(bid, Levels.NO_SIZE), Levels.of(ask, Levels.NO_SIZE));
    }

    /** Prices whose dragged price, mid and spot rate are all the given one. */
    public static Prices priced(double price) {
        if (price == UNLISTED) {
            return null;
        }
        return price == 0 ? Prices.NONE : new Prices(price, book(Math.nextDown(price), Math.nextUp(price)), List.of());
    }

    /** Rows as strike, call, put, strike, call, put and so on. */
    public ChainBuilder rows(double... numbers) {
        for (int i = 0; i < numbers.length; i += 3) {
            row(numbers[i], priced(numbers[i + 1]), priced(numbers[i + 2]));
        }
        return this;
    }

    public ChainBuilder row(double strike, Prices call, Prices put) {
        rows.put(strike, new Chain.Row(strike, call, put, null, null));
        return this;
    }

    /** Strata's Black prices at evenly spaced strikes, for a volatility by moneyness. Set the rest first. */
    public ChainBuilder black(double forward, DoubleUnaryOperator smile, double lowest, double highest, double step) {
        double years = Millis.years(expiryMillis - cutMillis);
        double unit = quotedIn == Instrument.Currency.COIN ? forward : Math.exp((rate == null ? 0 : rate) * years);
        for (int i = 0; lowest + i * step <= highest; i++) {
            double strike = lowest + i * step;
            double volatility = smile.applyAsDouble(strike / forward);
            rows(
                    strike,
                    blackPrice(forward, strike, years, volatility, true) / unit,
                    blackPrice(forward, strike, years, volatility, false) / unit);
        }
        return this;
    }

    /** Five strikes around 100, whose parity forward is 100. */
    public ChainBuilder small() {
        return rows(80, 21, 1, 90, 12, 2, 100, 5, 5, 110, 2, 12, 120, 1, 21);
    }

    public static double blackPrice(double forward, double strike, double years, double volatility, boolean isCall) {
        double price = BlackFormulaRepository.price(forward, strike, years, volatility, isCall);
        return price < 1e-200 ? 0 : price;
    }

    public ChainBuilder days(double days) {
        expiryMillis = CUT + Math.round(days * Millis.DAY);
        return this;
    }

    public ChainBuilder cut(long millis) {
        cutMillis = millis;
        return this;
    }

    public ChainBuilder coin() {
        quotedIn = Instrument.Currency.COIN;
        return this;
    }

    public ChainBuilder spot(double price) {
        spot = price;
        return this;
    }

    public ChainBuilder forward(double price) {
        venueForward = price;
        return this;
    }

    public ChainBuilder rate(Double fraction) {
        rate = fraction;
        return this;
    }

    public ChainBuilder future(Prices prices, boolean optionsSettleIntoIt) {
        future = prices;
        settlesIntoFuture = optionsSettleIntoIt;
        return this;
    }

    public Chain build() {
        return new Chain(
                expiryMillis,
                quotedIn,
                List.copyOf(rows.values()),
                future,
                new Chain.Context(cutMillis, spot, venueForward, rate, settlesIntoFuture, false));
    }

    public TermResult result(Calculator calculator) {
        return calculator.term(build(), List.of(), StrikeLog.OFF);
    }

    public Term term(Calculator calculator) {
        TermResult result = result(calculator);
        assertNull(result.reason());
        return result.term();
    }

    /** Why each strike that does not count was left out. */
    public Map<Double, String> leftOut(Calculator calculator) {
        StrikeLog log = StrikeLog.recording();
        calculator.term(build(), List.of(), log);
        return log.strikes().stream()
                .filter(strike -> strike.leftOut() != null)
                .collect(Collectors.toMap(Explanation.Strike::strike, Explanation.Strike::leftOut));
    }
}
