package io.volgrid.node.http;

import akka.http.javadsl.model.HttpMethod;
import akka.http.javadsl.model.HttpMethods;
import akka.http.javadsl.model.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A method, a path and their handler.
 *
 * @param segments the path's segments; at most one is a variable in braces, which matches any text
 * @param parameters the accepted query parameters
 * @param isLenient whether other parameters are ignored, as browsers and probes need, rather than refused
 */
record Route(
        HttpMethod method,
        List<String> segments,
        List<String> parameters,
        boolean isLenient,
        Function<Call, CompletionStage<HttpResponse>> handler) {
    static Route get(String path, Function<Call, CompletionStage<HttpResponse>> handler, String... parameters) {
        return new Route(HttpMethods.GET, split(path), List.of(parameters), false, handler);
    }

    /** For a handler that replies at once, from memory. */
    static Route getNow(String path, Function<Call, HttpResponse> handler, String... parameters) {
        return get(path, handler.andThen(CompletableFuture::completedFuture), parameters);
    }

    static Route post(String path, Function<Call, CompletionStage<HttpResponse>> handler) {
        return new Route(HttpMethods.POST, split(path), List.of(), false, handler);
    }

    private static List<String> split(String path) {
        return Stream.of(path.split("/", -1)).filter(part -> !part.isEmpty()).toList();
    }

    Route lenient() {
        return new Route(method, segments, parameters, true, handler);
    }

    String path() {
        return "/" + String.join("/", segments);
    }

    /** The value of the path variable (empty if the route has none), or null if the path does not match. */
    @Nullable
    String match(List<String> requested) {
        if (requested.size() != segments.size()) {
            return null;
        }
        String variable = "";
        for (int i = 0; i < segments.size(); i++) {
            if (segments.get(i).charAt(0) == '{') {
                variable = requested.get(i);
            } else if (!segments.get(i).equals(requested.get(i))) {
                return null;
            }
        }
        return variable;
    }
}
