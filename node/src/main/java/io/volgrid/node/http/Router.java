package io.volgrid.node.http;

import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpMethods;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import io.volgrid.calculators.model.Spelling;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Matches a request to its route, and applies what all replies share: the timeout, error replies, headers and gzip. */
record Router(List<Route> routes, Access access, Bodies bodies, Replies replies, Duration answerTimeout) {
    private static final int MIN_GZIP_BYTES = 1024;
    private static final Pattern ACCEPTS_GZIP =
            Pattern.compile("(?i)(^|,)\\s*gzip\\s*($|,|;\\s*q=(?!0(\\.0*)?\\s*($|,)))");
    private static final List<HttpHeader> COMMON_HEADERS = List.of(
            RawHeader.create("X-Content-Type-Options", "nosniff"), RawHeader.create("Cache-Control", "no-cache"));

    CompletionStage<HttpResponse> handle(HttpRequest request) {
        CompletionStage<HttpResponse> reply;
        try {
            reply = dispatch(request);
        } catch (RuntimeException refused) {
            reply = bodies.discard(request).thenCompose(done -> CompletableFuture.failedFuture(refused));
        }
        return reply.exceptionally(failure -> Problem.from(failure).response())
                .thenCompose(response -> withHeadersAndGzip(request, response))
                .exceptionally(
                        failure -> withHeaders(request, Problem.from(failure).response()));
    }

    private CompletionStage<HttpResponse> dispatch(HttpRequest request) {
        access.checkHost(request);
        List<String> segments = new ArrayList<>();
        request.getUri().pathSegments().forEach(segments::add);
        for (Route route : routes) {
            String pathVariable = route.match(segments);
            if (pathVariable == null) {
                continue;
            }
            boolean isRead = route.method().equals(HttpMethods.GET);
            if (isRead && request.method().equals(HttpMethods.OPTIONS)) {
                return bodies.discard(request).thenApply(done -> access.corsPreflight(request));
            }
            if (!request.method().equals(route.method())) {
                throw new Problem(
                                Problem.Cause.METHOD_NOT_ALLOWED,
                                route.path() + " takes " + route.method().value())
                        .withHeader("Allow", isRead ? "GET, HEAD, OPTIONS" : "POST");
            }
            Call call = Call.of(request, route, pathVariable);
            return isRead
                    ? bodies.discard(request)
                            .thenCompose(done -> withTimeout(route.handler().apply(call)))
                    : route.handler().apply(call);
        }
        throw new Problem(
                Problem.Cause.NOT_FOUND,
                "there is nothing at '" + Spelling.shorten(request.getUri().path())
                        + "'; /openapi.json lists the routes");
    }

    private CompletionStage<HttpResponse> withTimeout(CompletionStage<HttpResponse> reply) {
        CompletableFuture<HttpResponse> future = reply.toCompletableFuture();
        // Time out a copy, because several requests may share the future.
        return future.isDone() ? future : future.copy().orTimeout(answerTimeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    private HttpResponse withHeaders(HttpRequest request, HttpResponse bare) {
        return (request.method().equals(HttpMethods.GET) ? access.withCors(request, bare) : bare)
                .addHeaders(COMMON_HEADERS);
    }

    private CompletionStage<HttpResponse> withHeadersAndGzip(HttpRequest request, HttpResponse bare) {
        HttpResponse response = withHeaders(request, bare);
        if (!(response.entity() instanceof HttpEntity.Strict whole)
                || whole.getData().size() < MIN_GZIP_BYTES) {
            return CompletableFuture.completedFuture(response);
        }
        return replies.prepare(
                response.addHeader(RawHeader.create("Vary", "Accept-Encoding")),
                ACCEPTS_GZIP
                        .matcher(Call.header(request, "Accept-Encoding").orElse(""))
                        .find());
    }
}
