package io.volgrid.node.http;

import akka.http.javadsl.model.HttpResponse;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.metrics.HttpMeters;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.PushMarkText;
import io.volgrid.protocol.text.TickLineReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The routes for posting ticks and for reading push marks. */
record TickRoutes(Grid grid, Limits limits, Access access, Bodies bodies, HttpMeters meters) {
    private static final int MAX_KEY_LENGTH = 255;

    /** A body's ticks and their line numbers, which differ from their positions after a blank line. */
    private record Parsed(List<Tick> ticks, List<Long> lines) {}

    List<Route> routes() {
        return List.of(
                Route.post("/v1/markets/{market}/ticks", this::post),
                Route.get("/v1/markets/{market}/marks", this::marks));
    }

    private CompletionStage<HttpResponse> marks(Call call) {
        return grid.marks(MarketId.parse(call.pathVariable()))
                .thenApply(marks -> Json.reply(Json.object().put("marks", PushMarkText.format(marks))));
    }

    private CompletionStage<HttpResponse> post(Call call) {
        AtomicLong lines = new AtomicLong();
        try {
            access.checkWrite(call.request());
            MarketId market = MarketId.parse(call.pathVariable());
            String key =
                    call.header("Idempotency-Key").map(TickRoutes::checkedKey).orElse(null);
            List<PushMark> marks =
                    PushMarkText.parse(call.header(PushMarkText.HEADER).orElse(""));
            return bodies.read(call.request(), body -> store(market, body, key, marks, lines))
                    .exceptionally(failure -> {
                        throw countRefusal(failure, lines.get());
                    });
        } catch (Problem | BadInputException badHeaders) {
            throw countRefusal(badHeaders, 0);
        }
    }

    private static String checkedKey(String key) {
        if (key.isEmpty() || key.length() > MAX_KEY_LENGTH) {
            throw new BadInputException("header 'Idempotency-Key' must have 1 to " + MAX_KEY_LENGTH + " characters");
        }
        return key;
    }

    private CompletionStage<HttpResponse> store(
            MarketId market, byte[] body, @Nullable String key, List<PushMark> marks, AtomicLong linesSeen) {
        Parsed parsed;
        try {
            parsed = parse(market, body);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        } catch (Problem | BadInputException bad) {
            linesSeen.set(countLines(body));
            throw bad;
        }
        if (parsed.ticks().isEmpty() && marks.isEmpty()) {
            throw new BadInputException("the body holds no tick: send JSON Lines, one tick a line");
        }
        linesSeen.set(parsed.ticks().size());
        return grid.append(market, new Grid.Batch(parsed.ticks(), key, Bodies.hash(body), marks))
                .exceptionally(failure -> {
                    throw withLineNumber(Refusal.from(failure), parsed.lines());
                })
                .thenApply(receipt -> Json.reply(Json.object()
                        .put("market", market.toString())
                        .put("ticks", receipt.ticks())
                        .put("duplicate", receipt.duplicate())));
    }

    private Parsed parse(MarketId market, byte[] body) throws IOException {
        TickLineReader reader =
                new TickLineReader(new ByteArrayInputStream(body), limits, market.venue(), market.asset());
        List<Tick> ticks = new ArrayList<>();
        List<Long> lines = new ArrayList<>();
        for (Tick tick = reader.next(); tick != null; tick = reader.next()) {
            if (ticks.size() == limits.batchTicks()) {
                throw new Problem(
                        Problem.Cause.TOO_LARGE,
                        "the batch is over the limit of " + limits.batchTicks()
                                + " ticks (volgrid.limits.batch-ticks): send it in parts");
            }
            MarketId named = reader.market();
            if (named != null && !named.equals(market)) {
                throw BadInputException.inField("market", "is " + named + ", but the batch was posted to " + market)
                        .atLine(reader.lineNumber());
            }
            ticks.add(tick);
            lines.add(reader.lineNumber());
        }
        return new Parsed(ticks, lines);
    }

    private static long countLines(byte[] body) {
        return IntStream.range(0, body.length)
                .filter(i -> body[i] != '\n' && (i == 0 || body[i - 1] == '\n'))
                .count();
    }

    private static Refusal withLineNumber(Refusal refusal, List<Long> lines) {
        return refusal.tickIndex() >= 0 && refusal.tickIndex() < lines.size()
                ? refusal.atLine(lines.get(refusal.tickIndex()))
                : refusal;
    }

    private Problem countRefusal(Throwable failure, long lines) {
        Problem problem = Problem.from(failure);
        meters.refused(problem.kind().code(), lines);
        return problem;
    }
}
