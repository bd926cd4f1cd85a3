package io.volgrid.node.http;

import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import io.volgrid.protocol.values.ExplanationJson;
import io.volgrid.protocol.values.ValueCsv;
import io.volgrid.protocol.values.ValueJson;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The routes for an index's latest value, history, explanation and stream. */
final class IndexRoutes {
    private static final int DEFAULT_LIMIT = 1_000;
    private static final int MAX_LIMIT = 10_000;

    private record Rendered(IndexValue value, boolean ended, String json, HttpResponse reply) {}

    private final Grid grid;
    private final Streams streams;
    private final Recalculations recalculations;
    private final Executor workers;
    private final Map<String, Rendered> latestByIndex = new ConcurrentHashMap<>();

    IndexRoutes(Grid grid, Streams streams, Recalculations recalculations, Executor workers) {
        this.grid = grid;
        this.streams = streams;
        this.recalculations = recalculations;
        this.workers = workers;
    }

    List<Route> routes() {
        return List.of(
                Route.getNow(
                        "/v1/indices/{id}", call -> rendered(requireIndex(call)).reply()),
                Route.getNow("/v1/indices", call -> list()),
                Route.get("/v1/indices/{id}/history", this::history, "from", "to", "limit", "cursor", "step", "format"),
                Route.get("/v1/indices/{id}/explain", this::explain, "at"),
                Route.getNow("/v1/indices/{id}/stream", call -> streams.open(requireIndex(call), call), "after"));
    }

    private Series requireIndex(Call call) {
        return grid.index(call.pathVariable().toLowerCase(Locale.ROOT))
                .orElseThrow(() -> Problem.unknown(
                        "index",
                        call.pathVariable(),
                        grid.indices().stream().map(Series::id).toList()));
    }

    /** Values never change, so the rendering is cached until the index has a later cut, ends or resumes. */
    private Rendered rendered(Series series) {
        boolean ended = grid.hasEnded(series);
        Rendered cached = latestByIndex.get(series.id());
        if (cached != null && cached.value().timeMillis() == series.latest().timeMillis() && cached.ended() == ended) {
            return cached;
        }
        String json = ValueJson.latestText(series.latest(), ended);
        Rendered fresh = new Rendered(series.latest(), ended, json, Json.reply(json));
        latestByIndex.put(series.id(), fresh);
        return fresh;
    }

    private HttpResponse list() {
        return Json.reply(grid.indices().stream()
                .map(series -> rendered(series).json())
                .collect(Collectors.joining(",", "{\"indices\":[", "]}")));
    }

    private CompletionStage<HttpResponse> history(Call call) {
        HistoryQuery query = HistoryQuery.of(call);
        int limit = call.integer("limit", 1, MAX_LIMIT).orElse(DEFAULT_LIMIT);
        String format = call.choice("format", List.of("json", "csv"));
        Series series = requireIndex(call);
        // Fetch one extra value, to learn whether another page follows and where it starts.
        return grid.history(series, query.fromMillis(), query.toMillis(), query.stepMillis(), limit + 1)
                // Render on the thread that read the page, so that only a few pages exist before Replies counts them.
                .thenApply(found -> {
                    List<IndexValue> page = found.subList(0, Math.min(limit, found.size()));
                    String next = found.size() > limit
                            ? query.cursorAt(found.get(limit).timeMillis())
                            : null;
                    HttpResponse reply = format.equals("csv") ? csv(series, page) : json(page, next);
                    return next == null ? reply : reply.addHeader(linkTo(next, limit, format));
                });
    }

    private static RawHeader linkTo(String next, int limit, String format) {
        return RawHeader.create(
                "Link", "<history?cursor=" + next + "&limit=" + limit + "&format=" + format + ">; rel=\"next\"");
    }

    private static HttpResponse json(List<IndexValue> page, @Nullable String next) {
        String ending = "],\"next\":" + (next == null ? "null" : '"' + next + '"') + "}";
        return Json.reply(page.stream().map(ValueJson::text).collect(Collectors.joining(",", "{\"values\":[", ending)));
    }

    private static HttpResponse csv(Series series, List<IndexValue> page) {
        StringBuilder text = new StringBuilder(ValueCsv.HEADER).append('\n');
        page.forEach(value -> text.append(ValueCsv.row(value)).append('\n'));
        // An id holds only letters, digits, dashes, dots and underscores, so it is safe in the header.
        return HttpResponse.create()
                .addHeader(RawHeader.create("Content-Disposition", "attachment; filename=\"" + series.id() + ".csv\""))
                .withEntity(ContentTypes.TEXT_CSV_UTF8, text.toString());
    }

    private CompletionStage<HttpResponse> explain(Call call) {
        Optional<Long> requested = call.timeMillis("at");
        Series series = requireIndex(call);
        long latestMillis = series.latest().timeMillis();
        long atMillis = requested.orElse(latestMillis);
        // The key includes the latest cut, because the reply for a later time changes with the next cut.
        String key = "explain " + series.id() + " " + atMillis + " " + Math.min(atMillis, latestMillis);
        return recalculations.cached(
                key,
                () -> grid.explain(series, atMillis)
                        .thenApplyAsync(explained -> Json.reply(ExplanationJson.text(explained)), workers));
    }
}
