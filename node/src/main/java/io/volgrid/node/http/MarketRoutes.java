package io.volgrid.node.http;

import akka.http.javadsl.model.HttpResponse;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The routes that list markets, with each feed's state. */
record MarketRoutes(Grid grid) {

    List<Route> routes() {
        return List.of(
                Route.get("/v1/markets", call -> list()),
                Route.get(
                        "/v1/markets/{market}",
                        call -> describe(requireMarket(grid, call)).thenApply(Json::reply)));
    }

    /** The market named in the path. Throws a 404 problem if there is none. */
    static MarketId requireMarket(Grid grid, Call call) {
        String name = call.pathVariable().toLowerCase(Locale.ROOT);
        List<MarketId> markets = grid.markets();
        return markets.stream()
                .filter(market -> market.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> Problem.unknown(
                        "market",
                        call.pathVariable(),
                        markets.stream().map(MarketId::toString).toList()));
    }

    private CompletionStage<HttpResponse> list() {
        List<CompletableFuture<ObjectNode>> described =
                grid.markets().stream().map(this::describe).toList();
        return CompletableFuture.allOf(described.toArray(CompletableFuture<?>[]::new))
                .thenApply(all -> {
                    ObjectNode reply = Json.object();
                    ArrayNode markets = reply.putArray("markets");
                    described.forEach(market -> markets.add(market.join()));
                    return Json.reply(reply);
                });
    }

    private CompletableFuture<ObjectNode> describe(MarketId market) {
        ObjectNode row = Json.object()
                .put("market", market.toString())
                .put("venue", market.venue())
                .put("asset", market.asset())
                .put("simulated", market.venue().startsWith("sim"));
        return grid.status(market)
                .thenApply(status -> withStatus(row, status))
                .exceptionally(failure -> row.put("feed", "unknown")
                        .putNull("closed_through")
                        .putNull("published_through")
                        .put("error", Problem.from(Refusal.from(failure)).getMessage()))
                .thenApply(described -> withIndices(described, market))
                .toCompletableFuture();
    }

    private static ObjectNode withStatus(ObjectNode row, MarketStatus status) {
        if (status.error() != null) {
            row.put("error", status.error());
        }
        return row.put("feed", status.feed().name().toLowerCase(Locale.ROOT))
                .put("closed_through", Json.time(status.closedMillis()))
                .put("published_through", Json.time(status.publishedMillis()))
                .put("last_data", Json.time(status.lastDataMillis()))
                .put("clock", status.clock())
                .put("node", status.node())
                .put("spot", status.spot() > 0 ? Double.valueOf(status.spot()) : null)
                .put("instruments", status.instruments())
                .put("ticks", status.ticks());
    }

    private ObjectNode withIndices(ObjectNode row, MarketId market) {
        ArrayNode indices = row.putArray("indices");
        for (Series series : grid.indices()) {
            if (series.market().equals(market)) {
                indices.addObject()
                        .put("index", series.id())
                        .put("method", series.spec().method())
                        .put("tenor_days", series.spec().tenorDays())
                        .put("interval_ms", series.spec().intervalMillis());
            }
        }
        return row;
    }
}
