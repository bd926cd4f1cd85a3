package io.volgrid.ops.push;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An HTTP client for a cluster. A failed request is retried on the next URL, with backoff after each round. */
final class ClusterClient {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration REPLY_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration RETRY_TIMEOUT = Duration.ofMinutes(5);

    /** Shorter, because a URL that has never answered is probably mistyped. */
    private static final Duration FIRST_CONTACT_TIMEOUT = Duration.ofSeconds(30);

    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long MAX_PAUSE_MILLIS = 1_000;
    private static final long WARNING_INTERVAL_MILLIS = 10_000;

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECT_TIMEOUT)
            .build();
    private final List<String> urls;
    private final @Nullable String token;
    private final @Nullable Duration retryFor;
    private final Consumer<String> warnings;
    private int current;
    private boolean hasAnswered;

    /** A node's reply. The body is a missing node if it is not JSON. */
    record Reply(String url, int status, JsonNode body) {
        boolean isOk() {
            return status / 100 == 2;
        }

        String detail() {
            return body.path("detail").asText("status " + status).replaceAll("\\p{Cc}", "?");
        }
    }

    /** With a null {@code retryFor}, a request is retried for five minutes, or 30 seconds if no node has answered. */
    ClusterClient(List<String> urls, @Nullable String token, @Nullable Duration retryFor, Consumer<String> warnings) {
        this.urls = urls.stream().map(ClusterClient::parseUrl).toList();
        this.token = (token == null || token.isBlank()) ? null : token.strip();
        this.retryFor = retryFor;
        this.warnings = warnings;
        if (this.urls.isEmpty()) {
            throw new BadInputException("--to needs a URL, such as http://127.0.0.1:8080");
        }
        if (this.token != null && !this.token.matches("[ -~]+")) {
            throw new BadInputException("VOLGRID_TOKEN may hold only printable ASCII");
        }
    }

    /** Retries after a failure, and while {@code isFinal} rejects the reply. */
    Reply get(String path, Predicate<Reply> isFinal) {
        return send(path, HttpRequest.newBuilder(), isFinal);
    }

    /** One attempt, for a caller that polls. Returns the body, or a missing node if the request fails. */
    JsonNode tryGet(String path) {
        try {
            return replyOf(exchange(path, HttpRequest.newBuilder(), CONNECT_TIMEOUT))
                    .body();
        } catch (IOException e) {
            current = (current + 1) % urls.size();
            return MissingNode.getInstance();
        }
    }

    Reply post(String path, byte[] body, Map<String, String> headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder()
                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                .header("Content-Type", "application/x-ndjson");
        headers.forEach(request::header);
        return send(path, request, reply -> true);
    }

    /** Returns the body of a successful reply. Any other reply throws, with a hint at the likely cause. */
    JsonNode requireOk(Reply reply) {
        if (reply.isOk()) {
            return reply.body();
        }
        String hint = switch (reply.status()) {
            case 401 -> token == null ? ". Set VOLGRID_TOKEN" : ". Check VOLGRID_TOKEN";
            case 301, 302, 307, 308, 404, 405 -> ". Is that the address of a volgrid node?";
            default -> "";
        };
        throw new BadInputException(reply.url() + " answered " + reply.status() + ": " + reply.detail() + hint);
    }

    static void pause(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    private Reply send(String path, HttpRequest.Builder request, Predicate<Reply> isFinal) {
        long startNanos = System.nanoTime();
        long pauseMillis = FIRST_PAUSE_MILLIS;
        long nextWarningMillis = MAX_PAUSE_MILLIS;
        long retryAfterMillis = 0;
        for (int attempts = 1; ; attempts++) {
            String fault;
            try {
                HttpResponse<byte[]> response = exchange(path, request, REPLY_TIMEOUT);
                hasAnswered = true;
                Reply reply = replyOf(response);
                if (isRetryable(reply.status())) {
                    fault = "answered " + reply.status() + ": " + reply.detail();
                } else if (isFinal.test(reply)) {
                    return reply;
                } else {
                    fault = "cannot answer " + path + ": "
                            + reply.body().path("error").asText("the market is starting");
                }
                retryAfterMillis = Math.max(retryAfterMillis, retryAfterMillis(response));
            } catch (IOException e) {
                fault = describe(e);
            }
            fault = urls.get(current) + " " + fault;
            current = (current + 1) % urls.size();
            if (attempts % urls.size() != 0) {
                continue;
            }
            long waitedMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
            long remainingMillis = retryTimeout().toMillis() - waitedMillis;
            if (remainingMillis <= 0) {
                throw new PushFailure(
                        "gave up after " + Durations.format(retryTimeout().toMillis()) + " (--retry-for): " + fault
                                + ". Run the same command again to resume: no tick is stored twice");
            }
            if (waitedMillis >= nextWarningMillis) {
                warnings.accept(fault + "; still trying");
                nextWarningMillis = waitedMillis + WARNING_INTERVAL_MILLIS;
            }
            pause(Math.min(remainingMillis, Math.max(pauseMillis, retryAfterMillis)));
            pauseMillis = Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS);
            retryAfterMillis = 0;
        }
    }

    private Duration retryTimeout() {
        return Objects.requireNonNullElse(retryFor, hasAnswered ? RETRY_TIMEOUT : FIRST_CONTACT_TIMEOUT);
    }

    private HttpResponse<byte[]> exchange(String path, HttpRequest.Builder request, Duration timeout)
            throws IOException {
        request.uri(URI.create(urls.get(current) + path)).timeout(timeout);
        if (token != null) {
            request.setHeader("Authorization", "Bearer " + token);
        }
        // The request's own timeout covers only the headers, and a node can hang while it sends the body.
        CompletableFuture<HttpResponse<byte[]>> reply =
                http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        try {
            return reply.get(timeout.plus(CONNECT_TIMEOUT).toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException fault ? fault : new IOException(e.getCause());
        } catch (TimeoutException e) {
            reply.cancel(true);
            throw new HttpTimeoutException("the reply broke off");
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    private Reply replyOf(HttpResponse<byte[]> response) {
        JsonNode body;
        try {
            body = JSON.readTree(response.body());
        } catch (IOException notJson) {
            body = MissingNode.getInstance();
        }
        return new Reply(urls.get(current), response.statusCode(), body);
    }

    private static boolean isRetryable(int status) {
        return status == 408 || status == 429 || (status >= 500 && status != 501);
    }

    private static long retryAfterMillis(HttpResponse<?> response) {
        return response.headers()
                .firstValue("Retry-After")
                .filter(seconds -> seconds.matches("\\d{1,6}"))
                .map(seconds -> Long.parseLong(seconds) * Millis.SECOND)
                .orElse(0L);
    }

    private static String describe(IOException fault) {
        if (fault instanceof HttpTimeoutException) {
            return "did not answer in time";
        }
        return fault instanceof ConnectException ? "cannot be reached" : "failed: " + fault.getMessage();
    }

    private static PushFailure interrupted() {
        Thread.currentThread().interrupt();
        return new PushFailure("interrupted");
    }

    private static String parseUrl(String text) {
        String url = (text.contains("://") ? text.strip() : "http://" + text.strip()).replaceAll("/+$", "");
        try {
            URI uri = new URI(url);
            if (uri.getRawUserInfo() != null) {
                throw new BadInputException("--to takes no user or password: set VOLGRID_TOKEN");
            }
            if (url.matches("(?i)https?://[^?#]+") && uri.getHost() != null && uri.getPort() <= 0xffff) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw notUrl(text);
        }
        throw notUrl(text);
    }

    private static BadInputException notUrl(String text) {
        return new BadInputException(
                "--to: '" + Spelling.shorten(text) + "' is not a node's URL, such as http://127.0.0.1:8080");
    }
}
