package io.volgrid.node.http;

import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.StatusCodes;
import akka.http.javadsl.model.headers.RawHeader;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.binary.Sha256;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Access control: the bearer token, the Host and Origin checks, and CORS. */
final class Access {
    private static final Pattern LOOPBACK =
            Pattern.compile("127(\\.\\d{1,3}){3}|(.+\\.)?localhost\\.?|\\[?(::1|(0{1,4}:){7}0{0,3}1)]?");
    private static final String BEARER = "Bearer ";

    private final HttpSettings settings;
    private final byte[] tokenDigest;

    Access(HttpSettings settings) {
        this.settings = settings;
        tokenDigest = digest(settings.token());
    }

    /**
     * Guards against DNS rebinding. A node without a token is protected only by its loopback address, and a site whose
     * name resolves to 127.0.0.1 would pass as same-origin. So the Host header must be a loopback name too.
     */
    void checkHost(HttpRequest request) {
        if (!settings.token().isEmpty()) {
            return;
        }
        String host = request.getUri().getHost().address();
        if (!host.equals("127.0.0.1")
                && !LOOPBACK.matcher(host).matches()
                && !settings.allowedHosts().contains(host)) {
            throw new Problem(
                    Problem.Cause.FORBIDDEN,
                    "a node without a token answers only under a loopback name, not '" + Spelling.shorten(host)
                            + "': set VOLGRID_TOKEN, or list the name in volgrid.http.allowed-hosts");
        }
    }

    void checkWrite(HttpRequest request) {
        if (settings.token().isEmpty()) {
            Call.header(request, "Origin").ifPresent(origin -> checkSameOrigin(origin, request));
            return;
        }
        String given = Call.header(request, "Authorization").orElse("");
        boolean isBearer = given.regionMatches(true, 0, BEARER, 0, BEARER.length());
        String token = isBearer ? given.substring(BEARER.length()).strip() : "";
        // Compare digests, so that the time taken does not reveal the token's length.
        if (!MessageDigest.isEqual(tokenDigest, digest(token))) {
            throw new Problem(
                            Problem.Cause.UNAUTHORIZED,
                            isBearer
                                    ? "the token is not this node's VOLGRID_TOKEN"
                                    : "writes need the header 'Authorization: Bearer' with the node's VOLGRID_TOKEN")
                    .withHeader("WWW-Authenticate", "Bearer realm=\"volgrid\"");
        }
    }

    private static byte[] digest(String token) {
        return Sha256.newDigest().digest(token.getBytes(StandardCharsets.UTF_8));
    }

    private static void checkSameOrigin(String origin, HttpRequest request) {
        String host = Call.header(request, "Host").orElse("");
        if (!origin.equalsIgnoreCase("http://" + host) && !origin.equalsIgnoreCase("https://" + host)) {
            throw new Problem(
                    Problem.Cause.FORBIDDEN,
                    "a node without a token takes no writes from the foreign Origin '" + Spelling.shorten(origin)
                            + "'");
        }
    }

    /** Adds CORS headers to the reply to a read, if the request's origin is allowed. */
    HttpResponse withCors(HttpRequest request, HttpResponse response) {
        Set<String> origins = settings.corsOrigins();
        if (origins.isEmpty()) {
            return response;
        }
        HttpResponse varying = response.addHeader(RawHeader.create("Vary", "Origin"));
        Optional<String> allowed = origins.contains("*")
                ? Optional.of("*")
                : Call.header(request, "Origin").filter(origins::contains);
        return allowed.map(origin -> varying.addHeader(RawHeader.create("Access-Control-Allow-Origin", origin))
                        .addHeader(RawHeader.create("Access-Control-Expose-Headers", "Link, Retry-After")))
                .orElse(varying);
    }

    HttpResponse corsPreflight(HttpRequest request) {
        return withCors(
                request,
                HttpResponse.create()
                        .withStatus(StatusCodes.NO_CONTENT)
                        .addHeader(RawHeader.create("Allow", "GET, HEAD, OPTIONS"))
                        .addHeader(RawHeader.create("Access-Control-Allow-Methods", "GET, HEAD"))
                        .addHeader(RawHeader.create("Access-Control-Allow-Headers", "Last-Event-ID, Cache-Control"))
                        .addHeader(RawHeader.create("Access-Control-Max-Age", "600")));
    }
}
