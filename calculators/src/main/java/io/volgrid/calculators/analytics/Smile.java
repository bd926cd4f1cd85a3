package io.volgrid.calculators.analytics;

import io.volgrid.calculators.method.Black;
import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Implied volatility by moneyness K/F, from out-of-the-money mids. It is a shape-preserving cubic at each expiry and
 * linear in total variance between two. It never extrapolates beyond the quoted strikes or the listed expiries.
 */
public final class Smile {
    private static final int GRID_STEPS_PER_UNIT = 40;
    private static final int GRID_FIRST_STEP = 10;
    private static final int GRID_LAST_STEP = 120;

    private final Fit near;
    private final Fit next;
    private final double nearWeight;
    private final double years;
    private final double forward;

    /** A smile, or why there is none. */
    public record Result(@Nullable Smile smile, @Nullable Reason reason) {}

    /** An out-of-the-money mid and its implied volatility, as an annualised fraction. */
    public record Node(double strike, double moneyness, double volatility) {}

    /** An expiry behind the smile, with the quotes that its curve passes through. */
    public record Expiry(long expiryMillis, double years, double forward, List<Node> nodes) {}

    private record Fit(Expiry expiry, Pchip curve) {}

    private Smile(Fit near, Fit next, double nearWeight, double years) {
        this.near = near;
        this.next = next;
        this.nearWeight = nearWeight;
        this.years = years;
        forward = StrictMath.pow(near.expiry().forward(), nearWeight)
                * StrictMath.pow(next.expiry().forward(), 1 - nearWeight);
    }

    /** The smile at a tenor, from the nearest usable expiry on each side. Chains are of one cut, earliest first. */
    public static Result at(List<Chain> chains, int tenorDays) {
        long tenorMillis = Defaults.tenorMillis(tenorDays);
        Deque<Chain> before = new ArrayDeque<>();
        Deque<Chain> after = new ArrayDeque<>();
        for (Chain chain : chains) {
            long millisLeft = chain.expiryMillis() - chain.context().cutMillis();
            if (millisLeft > tenorMillis) {
                after.addLast(chain);
            } else if (millisLeft >= Defaults.MIN_EXPIRY_MILLIS) {
                before.addFirst(chain);
            }
        }
        if (before.isEmpty() || after.isEmpty()) {
            return new Result(null, Reason.NO_EXPIRIES);
        }
        Result near = firstUsable(before);
        Result next = firstUsable(after);
        if (near.smile() == null || next.smile() == null) {
            return near.smile() == null ? near : next;
        }
        Fit first = near.smile().near;
        Fit second = next.smile().near;
        double weight = Blend.nearWeight(
                first.expiry().expiryMillis(),
                second.expiry().expiryMillis(),
                chains.get(0).context().cutMillis() + tenorMillis);
        return new Result(new Smile(first, second, weight, Millis.years(tenorMillis)), null);
    }

    /** One expiry's own smile. It needs two implied volatilities on each side of the forward. */
    public static Result of(Chain chain) {
        if (chain.context().frozen()) {
            return new Result(null, Reason.BOOKS_FROZEN);
        }
        PricedChain prices = PricedChain.ofMids(chain);
        Forward forward = Forward.of(chain, OrderBook::mid, Defaults.CARRY_MILLIS, () -> prices);
        if (forward.reason() != null) {
            return new Result(null, forward.reason());
        }
        List<Node> nodes = nodes(prices, forward);
        long puts = nodes.stream().filter(node -> node.moneyness() < 1).count();
        if (puts < 2 || nodes.size() - puts < 2) {
            return new Result(null, Reason.TOO_FEW_STRIKES);
        }
        Fit fit = new Fit(
                new Expiry(chain.expiryMillis(), chain.years(), forward.price(), nodes),
                new Pchip(
                        nodes.stream().mapToDouble(Node::moneyness).toArray(),
                        nodes.stream().mapToDouble(Node::volatility).toArray()));
        return new Result(new Smile(fit, fit, 1, chain.years()), null);
    }

    /** The forward at the tenor: log-linear in time between the two expiries' forwards. */
    public double forward() {
        return forward;
    }

    /** The one or two expiries behind the smile. */
    public List<Expiry> expiries() {
        return Stream.of(near.expiry(), next.expiry()).distinct().toList();
    }

    /** The points at each multiple of 0.025 in moneyness, from 0.25 to 3, that the quotes cover. */
    public List<SmilePoint> points() {
        return IntStream.rangeClosed(GRID_FIRST_STEP, GRID_LAST_STEP)
                .mapToObj(step -> point((double) step / GRID_STEPS_PER_UNIT))
                .flatMap(Optional::stream)
                .toList();
    }

    /** The smile at a moneyness; empty beyond the quotes. */
    public Optional<SmilePoint> point(double moneyness) {
        if (!near.curve().covers(moneyness) || !next.curve().covers(moneyness)) {
            return Optional.empty();
        }
        double nearVolatility = near.curve().value(moneyness);
        double nextVolatility = next.curve().value(moneyness);
        double nearPart = nearWeight * near.expiry().years() / years * nearVolatility;
        double nextPart = (1 - nearWeight) * next.expiry().years() / years * nextVolatility;
        double volatility = StrictMath.sqrt(nearPart * nearVolatility + nextPart * nextVolatility);
        double slope = (nearPart * near.curve().derivative(moneyness)
                        + nextPart * next.curve().derivative(moneyness))
                / volatility
                / forward;
        double strike = moneyness * forward;
        double deviation = volatility * StrictMath.sqrt(years);
        double delta = Black.delta(true, forward, strike, deviation);
        double vega = Black.vega(forward, strike, deviation, years);
        double shift = vega * slope;
        if (!Double.isFinite(strike + delta + shift * moneyness)) {
            return Optional.empty();
        }
        SmilePoint.Deltas deltas =
                new SmilePoint.Deltas(delta, delta + shift, delta - shift * moneyness, delta + shift * moneyness);
        return Optional.of(new SmilePoint(moneyness, strike, volatility, slope, vega, deltas));
    }

    /** The first chain's smile that exists, or else the nearest expiry's reason. */
    private static Result firstUsable(Deque<Chain> chains) {
        return chains.stream()
                .map(Smile::of)
                .filter(result -> result.smile() != null)
                .findFirst()
                .orElseGet(() -> of(chains.getFirst()));
    }

    private static List<Node> nodes(PricedChain prices, Forward forward) {
        double usdPerUnit = forward.forwardValuePerUnit(prices.chain());
        double rootYears = StrictMath.sqrt(prices.chain().years());
        List<Node> nodes = new ArrayList<>();
        double previous = 0;
        for (int row = 0; row < prices.size(); row++) {
            double strike = prices.strike(row);
            double moneyness = strike / forward.price();
            boolean isCall = moneyness >= 1;
            double price = prices.price(row, isCall ? Side.CALL : Side.PUT) * usdPerUnit;
            OptionalDouble deviation = Black.impliedDeviation(isCall, forward.price(), strike, price);
            if (deviation.isPresent() && Finite.isPositive(moneyness - previous)) {
                nodes.add(new Node(strike, moneyness, deviation.getAsDouble() / rootYears));
                previous = moneyness;
            }
        }
        return List.copyOf(nodes);
    }
}
