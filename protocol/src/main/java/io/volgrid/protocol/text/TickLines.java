package io.volgrid.protocol.text;

import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.protocol.Limits;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Ticks as JSON Lines. What is written reads back to an equal tick. */
public final class TickLines {
    /** Every value of a line's {@code type}. */
    public static final List<String> TYPES = List.of(
            "quote book trade last spot forward instrument rates rate feed settings supply member clock memory last_value"
                    .split(" ", -1));

    private TickLines() {}

    /** Reads UTF-8 lines within the limits on line size, nesting and levels. Never closes the stream. */
    public static TickLineReader reader(InputStream in, Limits limits) {
        return new TickLineReader(in, limits, MarketId.DEFAULT_VENUE, null);
    }

    /** The tick's line, without a line end. */
    public static String write(Tick tick, @Nullable MarketId market) {
        Line line = new Line();
        Tick plain = tick.unpinned();
        if (plain instanceof Tick.OnInstrument priced) {
            writePrices(priced, line);
        } else if (plain instanceof Tick.OnAsset reference) {
            writeReference(reference, line);
        } else {
            writeOther(plain, line);
        }
        if (market != null) {
            line.text("market", market.toString());
        }
        if (tick instanceof Tick.Pinned pinned) {
            line.time("cut", pinned.cutMillis());
        }
        return line.close();
    }

    private static void writePrices(Tick.OnInstrument tick, Line line) {
        if (tick instanceof Tick.Quote quote) {
            line.start("quote", tick).text("instrument", tick.instrument());
            line.side("bid", quote.bid()).size("bid_size", quote.bidSize());
            line.side("ask", quote.ask()).size("ask_size", quote.askSize());
        } else if (tick instanceof Tick.Book book) {
            line.start("book", tick).text("instrument", tick.instrument());
            line.levels("bids", book.book().bids()).levels("asks", book.book().asks());
        } else if (tick instanceof Tick.Trade trade) {
            line.start("trade", tick).text("instrument", tick.instrument());
            line.number("price", trade.price()).size("size", trade.size()).text("id", trade.id());
            line.raw("block", trade.block() ? "true" : null).raw("combo", trade.combo() ? "true" : null);
        } else {
            line.start("last", tick).text("instrument", tick.instrument()).number("price", ((Tick.Last) tick).price());
        }
    }

    private static void writeReference(Tick.OnAsset tick, Line line) {
        if (tick instanceof Tick.Spot spot) {
            line.start("spot", tick).text("asset", tick.asset()).number("price", spot.price());
        } else if (tick instanceof Tick.Forward forward) {
            line.start("forward", tick).text("asset", tick.asset());
            line.time("expiry", forward.expiryMillis()).number("price", forward.price());
        } else if (tick instanceof Tick.Rate rate) {
            line.start("rate", tick).text("asset", tick.asset());
            line.time("expiry", rate.expiryMillis()).number("rate", rate.rate());
        } else if (tick instanceof Tick.Supply supply) {
            line.start("supply", tick).text("asset", tick.asset()).number("coins", supply.coins());
        } else {
            Instrument listed = ((Tick.Definition) tick).instrument();
            line.start("instrument", tick).text("instrument", listed.name()).text("asset", listed.asset());
            line.choice("kind", listed.kind()).time("expiry", listed.expiryMillis());
            if (listed.kind() != Instrument.Kind.FUTURE) {
                line.number("strike", listed.strike());
            }
            line.choice("quoted_in", listed.quotedIn()).text("underlying", listed.underlying());
            line.raw(
                    "monthly",
                    listed.monthly() == null ? null : listed.monthly().toString());
        }
    }

    private static void writeOther(Tick tick, Line line) {
        if (tick instanceof Tick.Rates rates) {
            Line yields = new Line();
            rates.treasuryPercent().forEach(yields::number);
            line.start("rates", tick).optional("sofr", rates.sofrPercent());
            line.raw("treasury", rates.treasuryPercent().isEmpty() ? null : yields.close());
        } else if (tick instanceof Tick.Feed feed) {
            line.start("feed", tick).choice("state", feed.state());
        } else if (tick instanceof Tick.Member member) {
            line.start("member", tick).text("index", member.index()).optional("raw", member.raw());
            line.optional("market_cap_usd", member.marketCapUsd());
            line.text("reason", member.reason() == null ? null : member.reason().code());
            line.list("warnings", member.warnings(), TickLines::warning);
        } else if (tick instanceof Tick.Memory memory) {
            line.start("memory", tick).text("index", memory.index()).text("method", memory.method());
            line.number("revision", memory.revision()).time("expiry", memory.expiryMillis());
            line.list("numbers", memory.numbers(), Decimals::format);
        } else if (tick instanceof Tick.LastValue value) {
            writeReading(value.reading(), line.start("last_value", tick).text("index", value.index()));
        } else if (tick instanceof Tick.Settings change) {
            String indices = change.settings().indices().stream()
                    .map(TickLines::index)
                    .collect(Collectors.joining(",", "[", "]"));
            line.start("settings", tick).raw("indices", indices);
            line.raw("parameters", parameters(change.settings().parameters()));
        } else {
            line.start("clock", (Tick.Clock) tick);
        }
    }

    private static void writeReading(Reading reading, Line line) {
        Line figures = new Line();
        reading.figures().forEach(figures::number);
        line.optional("raw", reading.raw()).raw("figures", reading.figures().isEmpty() ? null : figures.close());
        line.list("terms", reading.terms(), TickLines::term).list("members", reading.members(), TickLines::member);
        line.list("warnings", reading.warnings(), TickLines::warning);
    }

    private static String term(Term term) {
        return new Line()
                .time("expiry", term.expiryMillis())
                .number("years", term.years())
                .number("forward", term.forward())
                .optional("atm", term.atm())
                .number("strikes", term.strikes())
                .number("lowest", term.lowest())
                .number("highest", term.highest())
                .number(term.measure() == Term.Measure.VARIANCE ? "variance" : "skewness", term.value())
                .close();
    }

    private static String member(Reading.Member member) {
        return new Line()
                .text("index", member.index())
                .number("raw", member.raw())
                .number("market_cap_usd", member.marketCapUsd())
                .number("weight", member.weight())
                .close();
    }

    private static String warning(Warning warning) {
        return new Line()
                .text("code", warning.code())
                .text("message", warning.message())
                .text("instrument", warning.instrument())
                .text("expiry", warning.expiryMillis() == null ? null : Millis.iso(warning.expiryMillis()))
                .optional("strike", warning.strike())
                .optional("points", warning.points())
                .text("time", warning.timeMillis() == null ? null : Millis.iso(warning.timeMillis()))
                .close();
    }

    private static String index(IndexSpec index) {
        return new Line()
                .text("id", index.customId())
                .text("method", index.method())
                .number("revision", index.revision())
                .number("tenor_days", index.tenorDays())
                .text("every", Durations.format(index.intervalMillis()))
                .raw("parameters", parameters(index.parameters()))
                .close();
    }

    private static String parameters(Parameters parameters) {
        Line object = new Line();
        parameters.values().forEach(object::text);
        return object.close();
    }

    /** One JSON object. A null value leaves its field out. */
    private static final class Line {
        private final StringBuilder out = new StringBuilder(192).append('{');

        Line start(String type, Tick tick) {
            return text("type", type).time("time", tick.timeMillis());
        }

        Line time(String field, long millis) {
            return text(field, Millis.iso(millis));
        }

        Line choice(String field, Enum<?> choice) {
            return text(field, choice.name().toLowerCase(Locale.ROOT));
        }

        Line number(String field, double number) {
            return raw(field, Decimals.format(number));
        }

        Line optional(String field, @Nullable Double number) {
            return number == null ? this : number(field, number);
        }

        Line side(String field, double price) {
            return Double.compare(price, 0) == 0 ? raw(field, "null") : number(field, price);
        }

        Line size(String field, double size) {
            return Double.isNaN(size) ? this : number(field, size);
        }

        /** An empty list leaves its field out. */
        <T> Line list(String field, List<T> items, Function<T, String> json) {
            return raw(
                    field,
                    items.isEmpty() ? null : items.stream().map(json).collect(Collectors.joining(",", "[", "]")));
        }

        Line levels(String field, Levels levels) {
            raw(field, "[");
            for (int i = 0; i < levels.count(); i++) {
                out.append(i == 0 ? "[" : ",[")
                        .append(Decimals.format(levels.price(i)))
                        .append(',');
                out.append(Double.isNaN(levels.size(i)) ? "null" : Decimals.format(levels.size(i)))
                        .append(']');
            }
            out.append(']');
            return this;
        }

        Line text(String field, @Nullable String text) {
            if (text != null) {
                raw(field, "");
                quote(text);
            }
            return this;
        }

        Line raw(String field, @Nullable String json) {
            if (json != null) {
                if (out.length() > 1) {
                    out.append(',');
                }
                quote(field);
                out.append(':').append(json);
            }
            return this;
        }

        String close() {
            return out.append('}').toString();
        }

        /** Escapes all but ASCII, so that a line is the same in any terminal's encoding. */
        private void quote(String text) {
            out.append('"');
            for (int i = 0; i < text.length(); i++) {
                char c = text.charAt(i);
                if (c < ' ' || c > '~') {
                    out.append('\\').append('u').append(HexFormat.of().toHexDigits(c));
                } else if (c == '"' || c == '\\') {
                    out.append('\\').append(c);
                } else {
                    out.append(c);
                }
            }
            out.append('"');
        }
    }
}
