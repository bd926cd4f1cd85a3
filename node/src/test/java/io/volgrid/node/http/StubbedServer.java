package io.volgrid.node.http;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.volgrid.node.ApiClient;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A second HTTP server over a real node's {@link Grid}. It has its own settings, and any grid call can be stubbed. */
final class StubbedServer implements AutoCloseable {
    private final ActorTestKit kit = ActorTestKit.create(ConfigFactory.parseResources("volgrid-http.conf"));
    private final Map<String, Supplier<Object>> stubs = new ConcurrentHashMap<>();
    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Grid grid;

    StubbedServer(Grid real) {
        grid = (Grid) Proxy.newProxyInstance(
                Grid.class.getClassLoader(), new Class<?>[] {Grid.class}, (self, method, arguments) -> {
                    Supplier<Object> stub = stubs.get(method.getName());
                    try {
                        return stub != null ? stub.get() : method.invoke(real, arguments);
                    } catch (InvocationTargetException thrown) {
                        throw thrown.getCause();
                    }
                });
        reset();
    }

    ApiClient serve(String settings) {
        Config config = ConfigFactory.parseString("volgrid { host = \"127.0.0.1\", port = 0 }\n" + settings);
        return new ApiClient(HttpApi.start(kit.system(), grid, config)
                .toCompletableFuture()
                .join()
                .localAddress()
                .getPort());
    }

    List<Route> routes() {
        HttpApi api = new HttpApi(kit.system(), grid, HttpSettings.from(ConfigFactory.empty()));
        api.close();
        return api.routes();
    }

    void stub(String gridMethod, Supplier<Object> result) {
        stubs.put(gridMethod, result);
    }

    void refuse(String gridMethod, Refusal.Kind kind) {
        stub(gridMethod, () -> CompletableFuture.failedFuture(new Refusal(kind, "the database is away")));
    }

    void reset() {
        stubs.clear();
        stub("meters", () -> meters);
    }

    @Override
    public void close() {
        kit.shutdownTestKit();
    }
}
