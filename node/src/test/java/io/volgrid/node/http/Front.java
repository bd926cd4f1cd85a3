package io.volgrid.node.http;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A second HTTP server before a real node's grid, with settings of its own, in which any call can be made to fail. */
final class Front implements AutoCloseable {
    private final ActorTestKit kit = ActorTestKit.create(ConfigFactory.parseResources("volgrid-http.conf"));
    private final Map<String, Supplier<Object>> replaced = new ConcurrentHashMap<>();
    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Grid grid;

    Front(Grid real) {
        grid = (Grid) Proxy.newProxyInstance(
                Grid.class.getClassLoader(), new Class<?>[] {Grid.class}, (self, method, arguments) -> {
                    Supplier<Object> replacement = replaced.get(method.getName());
                    try {
                        return replacement != null ? replacement.get() : method.invoke(real, arguments);
                    } catch (InvocationTargetException thrown) {
                        throw thrown.getCause();
                    }
                });
        mend();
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

    void answer(String gridMethod, Supplier<Object> answer) {
        replaced.put(gridMethod, answer);
    }

    void refuse(String gridMethod, Refusal.Kind kind) {
        answer(gridMethod, () -> CompletableFuture.failedFuture(new Refusal(kind, "the database is away")));
    }

    void mend() {
        replaced.clear();
        answer("meters", () -> meters);
    }

    @Override
    public void close() {
        kit.shutdownTestKit();
    }
}
