package io.volgrid.protocol.recorded;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Term;
import io.volgrid.protocol.recorded.RecordedChain.Option;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;

/** Faults to inject into a chain. Each damages one of the expiries that a value uses. */
enum SeededFault {
    STUB_BID,
    STUB_ASK,
    LONE_HIGH_BID,
    SCALED_PRICE,
    CROSSED,
    PRICE_IN_USD,
    EMPTY_STRIKES,
    UNLISTED_STRIKES,
    EMPTY_WING,
    EMPTY_EXPIRY,
    WRONG_FORWARD,
    WRONG_SPOT;

    RecordedChain damage(RecordedChain clean, Term term, SplittableRandom random) {
        Damage damage = new Damage(clean.copy(), term, random);
        RecordedChain chain = damage.chain;
        switch (this) {
            case STUB_BID -> damage.requote((bid, ask) -> 0.0001, (bid, ask) -> ask);
            case STUB_ASK -> damage.requote((bid, ask) -> bid, (bid, ask) -> ask + logUniform(random, 0.005, 1));
            case LONE_HIGH_BID -> damage.requote((bid, ask) -> ask * logUniform(random, 1.5, 50), (bid, ask) -> 0);
            case SCALED_PRICE -> damage.scale(logUniform(random, 0.1, 100));
            case CROSSED -> damage.requote((bid, ask) -> ask * logUniform(random, 1.1, 10), (bid, ask) -> bid);
            case PRICE_IN_USD -> damage.scale(chain.spot);
            case EMPTY_STRIKES -> damage.empty(damage.runOfStrikes());
            case UNLISTED_STRIKES -> chain.options.removeIf(damage.at(damage.runOfStrikes()));
            case EMPTY_WING -> damage.empty(damage.wing());
            case EMPTY_EXPIRY -> damage.empty(strike -> true);
            case WRONG_FORWARD -> chain.forwards.put(term.expiryMillis(), term.forward() * offBy(random, 0.01, 0.12));
            case WRONG_SPOT -> chain.spot *= offBy(random, 0.03, 0.3);
        }
        return chain;
    }

    private static double logUniform(SplittableRandom random, double low, double high) {
        return Math.exp(random.nextDouble(Math.log(low), Math.log(high)));
    }

    private static double offBy(SplittableRandom random, double min, double max) {
        return 1 + (random.nextBoolean() ? 1 : -1) * random.nextDouble(min, max);
    }

    private static final class Damage {
        private final RecordedChain chain;
        private final Term term;
        private final SplittableRandom random;
        private final List<Double> strikes;

        /** True if only the quotes are damaged; false if the trades are damaged with them. */
        private final boolean keepsTrades;

        Damage(RecordedChain chain, Term term, SplittableRandom random) {
            this.chain = chain;
            this.term = term;
            this.random = random;
            keepsTrades = random.nextBoolean();
            strikes = chain.options.stream()
                    .filter(at(strike -> true))
                    .map(option -> option.instrument().strike())
                    .distinct()
                    .sorted()
                    .toList();
        }

        Predicate<Option> at(DoublePredicate strike) {
            return option -> option.instrument().expiryMillis() == term.expiryMillis()
                    && strike.test(option.instrument().strike());
        }

        DoublePredicate runOfStrikes() {
            int count = Math.min(random.nextInt(2, 11), strikes.size());
            int first = random.nextInt(strikes.size() - count + 1);
            return strike -> strike >= strikes.get(first) && strike <= strikes.get(first + count - 1);
        }

        DoublePredicate wing() {
            double from = strikes.get(random.nextInt(strikes.size()));
            return from < term.forward() ? strike -> strike <= from : strike -> strike >= from;
        }

        void empty(DoublePredicate strike) {
            chain.options.replaceAll(option -> at(strike).test(option) ? requoted(option, 0, 0) : option);
        }

        void scale(double factor) {
            requote((bid, ask) -> bid * factor, (bid, ask) -> ask * factor);
        }

        /** Three times in four, picks an out-of-the-money option, since those are the ones that the methods sum. */
        void requote(DoubleBinaryOperator bid, DoubleBinaryOperator ask) {
            boolean outOfTheMoney = random.nextInt(4) > 0;
            List<Option> choices = chain.options.stream()
                    .filter(at(strike -> true))
                    .filter(option -> option.ask() > 0 && (!outOfTheMoney || isOutOfTheMoney(option.instrument())))
                    .toList();
            Option option = choices.get(random.nextInt(choices.size()));
            chain.options.set(
                    chain.options.indexOf(option),
                    requoted(
                            option,
                            bid.applyAsDouble(option.bid(), option.ask()),
                            ask.applyAsDouble(option.bid(), option.ask())));
        }

        private boolean isOutOfTheMoney(Instrument option) {
            return (option.kind() == Instrument.Kind.CALL) == (option.strike() > term.forward());
        }

        private Option requoted(Option option, double bid, double ask) {
            return keepsTrades
                    ? new Option(option.instrument(), bid, ask, option.last())
                    : Option.tradedAtMid(option.instrument(), bid, ask);
        }
    }
}
