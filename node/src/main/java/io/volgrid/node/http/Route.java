package io.volgrid.node.http;

import akka.http.javadsl.model.HttpMethod;
import akka.http.javadsl.model.HttpMethods;
import akka.http.javadsl.model.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One row of the table of routes.
 *
 * @param segments the path's parts; at most one is a name in braces, which matches anything
 * @param parameters the query parameters that it takes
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

    /** What stands in the braces (empty if there are none), or null if this is not the route's path. */
    @Nullable
    String match(List<String> asked) {
        if (asked.size() != segments.size()) {
            return null;
        }
        String subject = "";
        for (int i = 0; i < segments.size(); i++) {
            if (segments.get(i).charAt(0) == '{') {
                subject = asked.get(i);
            } else if (!segments.get(i).equals(asked.get(i))) {
                return null;
            }
        }
        return subject;
    }
}
