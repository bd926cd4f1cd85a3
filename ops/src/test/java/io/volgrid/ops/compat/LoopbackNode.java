package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;

import akka.actor.typed.ActorSystem;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.node.Feeds;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.derived.DerivedFeeds;
import io.volgrid.node.logging.Logging;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.settings.IndexSettings;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** A node on the ticks clock, used as a client uses it. */
final class LoopbackNode implements AutoCloseable {
    static final ObjectMapper JSON = new ObjectMapper();

    /** Five seconds of {@code sim-btc} from release 0.1.0's simulator, after that release's settings. */
    static final String TICKS = "pushed-0.1.0.jsonl";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    private final Node node;

    LoopbackNode(Path data, String settings, String... feeds) {
        Config config = ConfigFactory.parseString(settings)
                .withFallback(ConfigFactory.parseMap(
                        Map.of("volgrid.port", 0, "volgrid.clock", "ticks", "volgrid.data", data.toString())));
        Config root = new NodeSettings(config).root();
        Logging.configure(root);
        node = Node.start(NodeSetup.of(
                config, DerivedFeeds.beside(Feeds.parseAll(List.of(feeds), root), IndexSettings.from(config))));
        Eventually.until("the node is ready", () -> get("/health/ready").statusCode() == 200);
    }

    /** Unpacks the gzipped fixture of that name to the file. */
    static Path unpack(String fixture, Path file) throws IOException {
        try (InputStream in =
                new GZIPInputStream(LoopbackNode.class.getResourceAsStream("/compat/" + fixture + ".gz"))) {
            Files.copy(in, file);
        }
        return file;
    }

    Store store() {
        return node.store();
    }

    ActorSystem<?> system() {
        return node.system();
    }

    /** Returns once the file's cuts are published. */
    void push(Path file) {
        Invocation.output("push", file, "--to", url(""));
    }

    HttpResponse<String> get(String path) {
        return send(HttpRequest.newBuilder(URI.create(url(path))));
    }

    JsonNode json(String path) throws IOException {
        HttpResponse<String> reply = get(path);
        assertEquals(200, reply.statusCode(), reply.body());
        return JSON.readTree(reply.body());
    }

    HttpResponse<String> post(String market, String key, String lines) {
        return send(HttpRequest.newBuilder(URI.create(url("/v1/markets/" + market + "/ticks")))
                .header("Idempotency-Key", key)
                .POST(HttpRequest.BodyPublishers.ofString(lines)));
    }

    @Override
    public void close() {
        node.close();
    }

    String url(String path) {
        return "http://127.0.0.1:" + node.httpPort() + path;
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) {
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }
}
