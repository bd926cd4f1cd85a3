package io.volgrid.node.http;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.StatusCodes;
import akka.http.javadsl.model.headers.RawHeader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.regex.Pattern;

/** Serves the web page's files and {@code openapi.json} from the jar. */
final class PageRoutes {
    private static final String PAGE = "/io/volgrid/node/page/";
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Pattern ASSET = Pattern.compile("[a-zA-Z][a-zA-Z.-]{0,40}\\.(js|css|svg)");
    private static final Map<String, ContentType> TYPES = Map.of(
            "html", ContentTypes.TEXT_HTML_UTF8,
            "json", ContentTypes.APPLICATION_JSON,
            "js", ContentTypes.parse("text/javascript; charset=UTF-8"),
            "css", ContentTypes.parse("text/css; charset=UTF-8"),
            "svg", ContentTypes.parse("image/svg+xml"));
    private static final String SECURITY_POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
                    + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
                    + " require-trusted-types-for 'script'";

    private final Executor workers;
    private final Map<String, HttpResponse> loaded = new ConcurrentHashMap<>();

    PageRoutes(Executor workers) {
        this.workers = workers;
    }

    List<Route> routes() {
        return List.of(
                Route.get("/", call -> serve(call, PAGE + "index.html")).lenient(),
                Route.get("/assets/{file}", call -> serve(call, asset(call.pathVariable())))
                        .lenient(),
                Route.get("/openapi.json", call -> serve(call, "/io/volgrid/node/http/openapi.json"))
                        .lenient());
    }

    private static String asset(String name) {
        if (!ASSET.matcher(name).matches()) {
            throw noSuchFile();
        }
        return (name.startsWith("uPlot.") ? UPLOT : PAGE) + name;
    }

    private CompletionStage<HttpResponse> serve(Call call, String resource) {
        return CompletableFuture.supplyAsync(() -> loaded.computeIfAbsent(resource, PageRoutes::load), workers)
                .thenApply(file -> file.getHeader("ETag")
                        .filter(tag -> call.header("If-None-Match").orElse("").contains(tag.value()))
                        .map(tag -> HttpResponse.create()
                                .withStatus(StatusCodes.NOT_MODIFIED)
                                .addHeader(tag))
                        .orElse(file));
    }

    private static HttpResponse load(String resource) {
        try (InputStream in = PageRoutes.class.getResourceAsStream(resource)) {
            if (in == null) {
                throw noSuchFile();
            }
            byte[] bytes = in.readAllBytes();
            ContentType type = Objects.requireNonNull(TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)));
            return HttpResponse.create()
                    .addHeader(RawHeader.create("ETag", "W/\"" + Bodies.hash(bytes) + "\""))
                    .addHeader(RawHeader.create("Content-Security-Policy", SECURITY_POLICY))
                    .addHeader(RawHeader.create("Referrer-Policy", "no-referrer"))
                    .withEntity(type, bytes);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    private static Problem noSuchFile() {
        return new Problem(Problem.Cause.NOT_FOUND, "the page has no such file");
    }
}
