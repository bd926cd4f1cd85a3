package io.volgrid.node.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.Grid;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A real node on the ticks clock, with the usual five indices (at one-second cuts by default), and a client of it. */
final class TestNode extends ApiClient implements AutoCloseable {
    private final Node node;

    private TestNode(Node node) {
        super(node.httpPort());
        this.node = node;
    }

    static TestNode start(Path data, String settings) {
        return start(data, settings, Millis.SECOND);
    }

    static TestNode start(Path data, String settings, long intervalMillis) {
        Config config = ConfigFactory.parseString(settings)
                .withFallback(ConfigFactory.parseMap(
                        Map.of("volgrid.port", 0, "volgrid.clock", "ticks", "volgrid.data", data.toString())));
        TestNode started = new TestNode(Node.start(new NodeSetup(
                config, market -> MarketRules.defaults(market, intervalMillis), market -> false, List.of())));
        await("readiness", () -> started.get("/health/ready").status() == 200);
        return started;
    }

    Grid grid() {
        return node.grid();
    }

    /** Posts the lines and a clock tick, and waits until all of the market's indices have reached that time. */
    void publish(String market, String lines, long throughMillis) {
        post(market, lines + FlatMarket.clock(throughMillis)).ok();
        await("the cut at " + Millis.iso(throughMillis), () -> {
            int reached = 0;
            for (JsonNode value : get("/v1/indices").ok().get("indices")) {
                boolean isThere = value.get("time").asText().equals(Millis.iso(throughMillis));
                reached += isThere && value.get("index").asText().startsWith(market + "-") ? 1 : 0;
            }
            return reached == 5;
        });
    }

    @Override
    public void close() {
        node.close();
    }
}
