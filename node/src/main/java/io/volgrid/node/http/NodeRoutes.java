package io.volgrid.node.http;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.node.api.Grid;
import io.volgrid.node.metrics.GridMetrics;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;

/** The routes for operators: health probes, cluster members and metrics. */
record NodeRoutes(Grid grid, GridMetrics metrics) {
    private static final ContentType PROMETHEUS_TEXT = ContentTypes.parse("text/plain; version=0.0.4; charset=UTF-8");

    List<Route> routes() {
        return List.of(
                Route.getNow("/health/live", call -> healthy("live")).lenient(),
                Route.getNow("/health/ready", call -> ready()).lenient(),
                Route.get("/v1/cluster", call -> grid.members().thenApply(NodeRoutes::cluster)),
                Route.get("/metrics", call -> metrics.scrape().thenApply(NodeRoutes::prometheus))
                        .lenient());
    }

    private HttpResponse ready() {
        grid.notReadyBecause().ifPresent(reason -> {
            throw new Problem(Problem.Cause.UNAVAILABLE, reason);
        });
        return healthy("ready");
    }

    private static HttpResponse healthy(String status) {
        return Json.reply(Json.object().put("status", status));
    }

    private static HttpResponse prometheus(String text) {
        return HttpResponse.create().withEntity(PROMETHEUS_TEXT, text.getBytes(StandardCharsets.UTF_8));
    }

    private static HttpResponse cluster(List<ClusterMember> members) {
        ObjectNode reply = Json.object();
        ArrayNode rows = reply.putArray("members");
        for (ClusterMember member : members) {
            ObjectNode row = rows.addObject()
                    .put("address", member.address())
                    .put("status", member.status().toLowerCase(Locale.ROOT))
                    .put("reachable", member.reachable())
                    .put("self", member.self())
                    .put("oldest", member.oldest());
            row.set("shards", Json.tree(member.shards()));
            row.set("entities", Json.tree(member.entities()));
        }
        return Json.reply(reply);
    }
}
