package io.volgrid.calculators.state;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;

/** A market's settings, validated and parsed. */
public final class MarketRules {
    public static final long MAX_REPUBLISH_MILLIS = Millis.HOUR;

    public static final Parameter<Boolean> BLOCK_TRADES_DRAG = Parameter.flag("block-trades-drag", false);
    public static final Parameter<OptionalDouble> RATE = Parameter.optionalNumber("rate", -1, 1);
    public static final Parameter<OptionalDouble> SUPPLY = Parameter.optionalNumber("supply", 1, 1e18);
    public static final Parameter<Long> SILENCE = Parameter.duration("silence", 30 * Millis.DAY, "30s");
    public static final Parameter<Long> REPUBLISH = Parameter.duration("republish", MAX_REPUBLISH_MILLIS, "10s");

    /** Whether a book's levels of size 0 count. */
    private static final Parameter<String> ZERO_SIZE =
            Parameter.choice("zero-size", "drop", "keep").whenAbsent("keep");

    /** How far spot may move, as a fraction, while an expiry's options are silent. */
    private static final Parameter<OptionalDouble> FROZEN_MOVE = Parameter.optionalNumber("frozen-move", 0, 1)
            .withDefault(market -> "0.01")
            .whenAbsent("none");

    /** An index's definition is sent with each cut, so it must stay small. */
    private static final int MAX_PARAMETERS_LENGTH = 2_000;

    /** The UTC dates from which coin-quoted and USD-quoted options deliver a future without naming it. */
    private static final Parameter<Long> COIN_FUTURES_FROM = startDate("coin-settles-into-future");

    private static final Parameter<Long> USD_FUTURES_FROM = startDate("usd-settles-into-future");

    /** The parameters that a market's indices share. */
    public static final List<Parameter<?>> PARAMETERS = Stream.concat(
                    Stream.<Parameter<?>>of(
                            BLOCK_TRADES_DRAG,
                            RATE,
                            SUPPLY,
                            SILENCE,
                            REPUBLISH,
                            ZERO_SIZE,
                            FROZEN_MOVE,
                            COIN_FUTURES_FROM,
                            USD_FUTURES_FROM),
                    TradingCalendar.PARAMETERS.stream())
            .toList();

    final MarketSettings settings;
    final List<Index> indices;
    final TradingCalendar calendar;
    final OptionalDouble frozenMove;
    final OptionalDouble rate;
    final OptionalDouble supplyCoins;
    final long silenceMillis;
    final long republishMillis;
    private final boolean blockTradesDrag;
    private final boolean dropsZeroSize;
    private final long coinFuturesFromMillis;
    private final long usdFuturesFromMillis;

    /** An index with its id and its calculator. */
    record Index(String id, IndexSpec spec, GuardedCalculator calculator) {
        long sampleMillis() {
            return calculator.sampleMillis(spec.intervalMillis());
        }
    }

    MarketRules(MarketId market, MarketSettings given, FailureListener onFailure) {
        settings = complete(market, given);
        indices = settings.indices().stream()
                .map(spec -> new Index(spec.id(market), spec, new GuardedCalculator(spec.id(market), spec, onFailure)))
                .toList();
        Parameters parameters = settings.parameters();
        calendar = TradingCalendar.of(parameters);
        blockTradesDrag = BLOCK_TRADES_DRAG.in(parameters);
        dropsZeroSize = ZERO_SIZE.in(parameters).equals("drop");
        frozenMove = FROZEN_MOVE.in(parameters);
        rate = RATE.in(parameters);
        supplyCoins = SUPPLY.in(parameters);
        silenceMillis = SILENCE.in(parameters);
        republishMillis = REPUBLISH.in(parameters);
        coinFuturesFromMillis = COIN_FUTURES_FROM.in(parameters);
        usdFuturesFromMillis = USD_FUTURES_FROM.in(parameters);
    }

    /** The default methods, each at its default tenor and with default parameters. */
    public static MarketSettings defaults(MarketId market, long intervalMillis) {
        List<IndexSpec> indices = Methods.defaultNames().stream()
                .map(Methods::latest)
                .map(method -> method.spec(method.defaultTenorDays(), intervalMillis))
                .toList();
        return complete(market, new MarketSettings(indices, withNewestDefaults(market, Parameters.NONE)));
    }

    /** For a new market: adds the default of each parameter that {@link #complete} would leave absent. */
    public static Parameters withNewestDefaults(MarketId market, Parameters given) {
        Parameters all = given;
        for (Parameter<?> parameter : PARAMETERS) {
            if (parameter.absentText() != null && !given.values().containsKey(parameter.name())) {
                all = all.with(parameter.name(), parameter.defaultIn(market));
            }
        }
        return all;
    }

    /**
     * The settings with their defaults written out, as a log must hold them. A parameter added after the first
     * release stays absent, and so keeps the meaning that it has in older logs.
     *
     * @throws BadInputException for an unknown method or parameter, a bad value, or an id used twice
     */
    public static MarketSettings complete(MarketId market, MarketSettings given) {
        Set<String> ids = new HashSet<>();
        List<IndexSpec> indices = new ArrayList<>();
        for (IndexSpec spec : given.indices()) {
            String id = spec.id(market);
            if (!ids.add(id)) {
                throw new BadInputException("index " + id + " is defined twice");
            }
            try {
                Method method = Methods.of(spec);
                Parameters parameters = Parameter.complete(method.parameters(), spec.parameters(), market);
                method.configure(parameters);
                if (parameters.values().toString().length() > MAX_PARAMETERS_LENGTH) {
                    throw new BadInputException(
                            "its parameters may have at most " + MAX_PARAMETERS_LENGTH + " characters in total");
                }
                indices.add(method.specLike(spec, parameters));
            } catch (BadInputException e) {
                throw e.at("index " + id);
            }
        }
        try {
            Parameters shared = Parameter.complete(PARAMETERS, given.parameters(), market);
            TradingCalendar.of(shared);
            return new MarketSettings(indices, shared);
        } catch (BadInputException e) {
            throw e.at("market " + market);
        }
    }

    /** The settings without the rules that alter a tick: see {@link #adjusted}. */
    static MarketSettings takingTicksLiterally(MarketSettings settings) {
        Parameters literal = settings.parameters().with(BLOCK_TRADES_DRAG.name(), "false");
        return new MarketSettings(
                settings.indices(),
                ZERO_SIZE.in(literal).equals("keep") ? literal : literal.with(ZERO_SIZE.name(), "keep"));
    }

    /** The first time, at or after this one, at which an index has a cut or takes a sample. */
    long firstCutFrom(long timeMillis) {
        long first = settings.firstCutFrom(timeMillis);
        for (Index index : indices) {
            first = Math.min(first, Millis.ceil(timeMillis, index.sampleMillis()));
        }
        return first;
    }

    /** The tick after the {@code zero-size} and {@code block-trades-drag} rules. The log keeps the original. */
    Tick.OnInstrument adjusted(Tick.OnInstrument tick) {
        if (dropsZeroSize && tick instanceof Tick.Book update) {
            OrderBook sized = update.book().withoutZeroSizes();
            return sized.equals(update.book()) ? tick : new Tick.Book(update.timeMillis(), update.instrument(), sized);
        }
        if (blockTradesDrag && tick instanceof Tick.Trade trade) {
            return new Tick.Trade(
                    trade.timeMillis(), trade.instrument(), trade.price(), trade.size(), trade.id(), false, false);
        }
        return tick;
    }

    boolean settlesIntoFuture(boolean coinQuoted, long cutMillis) {
        return cutMillis >= (coinQuoted ? coinFuturesFromMillis : usdFuturesFromMillis);
    }

    private static Parameter<Long> startDate(String name) {
        return new Parameter<>(name, market -> "never", text -> {
            try {
                return switch (text) {
                    case "always" -> Long.MIN_VALUE;
                    case "never" -> Long.MAX_VALUE;
                    default -> LocalDate.parse(text).toEpochDay() * Millis.DAY;
                };
            } catch (DateTimeException e) {
                throw new BadInputException(
                        "must be always, never or a date such as 2026-08-01, not '" + Spelling.shorten(text) + "'");
            }
        });
    }
}
