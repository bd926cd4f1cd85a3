package io.volgrid.node.http;

import akka.http.javadsl.model.HttpResponse;
import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.analytics.RealisedVariance;
import io.volgrid.calculators.analytics.Smile;
import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.analytics.TermStructure;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import io.volgrid.protocol.analytics.AnalyticsJson;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;

/** A market's term structure, smile and variance premium, at its latest cut or a past one. */
record AnalyticsRoutes(Grid grid, Recalculations recalculations, Executor workers) {
    private static final int DEFAULT_TENOR_DAYS = 30;
    private static final int MAX_SMILE_DAYS = 3650;
    private static final int MAX_PREMIUM_DAYS = 365;
    private static final int SAMPLES_PER_DAY = (int) (Millis.DAY / SpotSamples.INTERVAL_MILLIS);

    /** The market and time that a request is for, and the market's indices, shortest interval first. */
    private record Target(MarketId market, long atMillis, List<Series> indices) {
        String cacheKey(String name) {
            return name + " " + market + " " + atMillis;
        }
    }

    List<Route> routes() {
        return List.of(
                Route.get("/v1/markets/{market}/term-structure", this::termStructure, "at"),
                Route.get("/v1/markets/{market}/smile", this::smile, "at", "tenor"),
                Route.get("/v1/markets/{market}/variance-premium", this::variancePremium, "at", "tenor"));
    }

    private CompletionStage<HttpResponse> termStructure(Call call) {
        return replyAtCut(call, "term-structure", (market, engine) -> {
            List<TermStructure.Point> points = vxbtAt(engine, TermStructure.TENOR_DAYS);
            return AnalyticsJson.termStructure(market, engine.market().closedMillis(), points);
        });
    }

    private CompletionStage<HttpResponse> smile(Call call) {
        int tenorDays = tenorDays(call, MAX_SMILE_DAYS);
        return replyAtCut(call, "smile " + tenorDays, (market, engine) -> {
            Smile.Result smile = engine.market()
                    .outage()
                    .map(reason -> new Smile.Result(null, reason))
                    .orElseGet(() -> Smile.at(engine.chains(), tenorDays));
            return AnalyticsJson.smile(market, engine.market().closedMillis(), tenorDays, smile);
        });
    }

    private CompletionStage<HttpResponse> variancePremium(Call call) {
        int tenorDays = tenorDays(call, MAX_PREMIUM_DAYS);
        long requestedMillis = call.timeMillis("at").orElse(Long.MAX_VALUE);
        Target target = target(call);
        Optional<Series> vxbt = target.indices().stream()
                .filter(series ->
                        series.spec().method().equals("vxbt") && series.spec().tenorDays() == tenorDays)
                .findFirst();
        return recalculations.shared(
                target.cacheKey("variance-premium " + tenorDays + " " + requestedMillis),
                () -> windowStart(vxbt.orElse(target.indices().get(0)), target.atMillis(), tenorDays)
                        .thenCompose(start -> premium(target, requestedMillis, tenorDays, start, vxbt.isPresent()))
                        .thenApply(Json::reply));
    }

    /** The cut that starts the window: one tenor ago, or the first time after that when the index had a value. */
    private CompletionStage<IndexValue> windowStart(Series series, long atMillis, int tenorDays) {
        long fromMillis = Math.max(0, atMillis - tenorDays * Millis.DAY);
        return grid.history(series, fromMillis, atMillis, 0, 1).thenCompose(firsts -> {
            if (firsts.isEmpty()) {
                throw new Problem(Problem.Cause.NOT_FOUND, "the market has no cut by " + Millis.iso(atMillis));
            }
            IndexValue first = firsts.get(0);
            return first.raw() != null
                    ? CompletableFuture.completedFuture(first)
                    : grid.history(series, fromMillis, atMillis, SpotSamples.INTERVAL_MILLIS, SAMPLES_PER_DAY)
                            .thenApply(later -> later.stream()
                                    .filter(value -> value.raw() != null)
                                    .findFirst()
                                    .orElse(first));
        });
    }

    private CompletionStage<JsonNode> premium(
            Target target, long requestedMillis, int tenorDays, IndexValue start, boolean isVxbtStored) {
        long fromMillis = start.timeMillis();
        CompletionStage<Reading> implied = isVxbtStored
                ? CompletableFuture.completedFuture(start.reading())
                : grid.atCut(
                        target.market(),
                        fromMillis,
                        engine -> vxbtAt(engine, List.of(tenorDays)).get(0).reading());
        long toMillis = fromMillis + tenorDays * Millis.DAY;
        return grid.spotSamples(
                        target.market(),
                        fromMillis - SpotSamples.MARGIN_MILLIS,
                        target.atMillis() + SpotSamples.MARGIN_MILLIS)
                .thenCombineAsync(
                        implied,
                        (samples, reading) -> {
                            // Ticks stored since the latest cut count too, as they do on the command line.
                            long nowMillis =
                                    Math.min(requestedMillis, Math.max(target.atMillis(), samples.lastMillis()));
                            RealisedVariance realised = samples.realised(fromMillis, toMillis, nowMillis);
                            return AnalyticsJson.variancePremium(
                                    target.market(), target.atMillis(), tenorDays, reading, realised);
                        },
                        workers);
    }

    private CompletionStage<HttpResponse> replyAtCut(
            Call call, String name, BiFunction<MarketId, MarketEngine, JsonNode> calculation) {
        Target target = target(call);
        return recalculations.cached(
                target.cacheKey(name),
                () -> grid.atCut(
                                target.market(),
                                target.atMillis(),
                                engine -> calculation.apply(target.market(), engine))
                        .thenApply(Json::reply));
    }

    private Target target(Call call) {
        Optional<Long> requested = call.timeMillis("at");
        MarketId market = MarketRoutes.requireMarket(grid, call);
        List<Series> indices = grid.indices().stream()
                .filter(series -> series.market().equals(market))
                .sorted(Comparator.comparingLong(series -> series.spec().intervalMillis()))
                .toList();
        long latestMillis = indices.stream()
                .mapToLong(series -> series.latest().timeMillis())
                .max()
                .orElseThrow(() -> new Problem(Problem.Cause.NOT_FOUND, market + " has not published a cut yet"));
        return new Target(market, Math.min(requested.orElse(latestMillis), latestMillis), indices);
    }

    private static int tenorDays(Call call, int maxDays) {
        String given = call.text("tenor").orElse(DEFAULT_TENOR_DAYS + "d");
        int days = given.matches("\\d{1,4}d?") ? Integer.parseInt(given.replace("d", "")) : 0;
        if (days < 1 || days > maxDays) {
            throw Call.badParameter(
                    "tenor", "must be whole days from 1d to " + maxDays + "d, not '" + Spelling.shorten(given) + "'");
        }
        return days;
    }

    private static List<TermStructure.Point> vxbtAt(MarketEngine engine, List<Integer> tenorDays) {
        return engine.market()
                .outage()
                .map(reason -> tenorDays.stream()
                        .map(days -> new TermStructure.Point(days, Reading.missing(reason, List.of())))
                        .toList())
                .orElseGet(() -> TermStructure.of(engine.chains(), tenorDays));
    }
}
