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

/** A cluster's HTTP addresses. A request that meets a fault is sent again, to the next of them. */
public final class ClusterClient {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration REPLY_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(5);

    /** A cluster that has never answered is more often mistyped than recovering. */
    private static final Duration TIMEOUT_BEFORE_CONTACT = Duration.ofSeconds(30);

    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long MAX_PAUSE_MILLIS = 1_000;
    private static final long WARNING_GAP_MILLIS = 10_000;

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECT_TIMEOUT)
            .build();
    private final List<String> urls;
    private final @Nullable String token;
    private final @Nullable Duration retryFor;
    private final Consumer<String> warnings;
    private int current;
    private boolean hasAnswered;

    /** An answer that no retry would change. */
    record Reply(String url, int status, JsonNode body) {
        boolean isOk() {
            return status / 100 == 2;
        }

        String detail() {
            return body.path("detail").asText("status " + status).replaceAll("\\p{Cc}", "?");
        }
    }

    /** With a null {@code retryFor}, one request is retried for five minutes, or 30 seconds if it is the first. */
    public ClusterClient(
            List<String> urls, @Nullable String token, @Nullable Duration retryFor, Consumer<String> warnings) {
        this.urls = urls.stream().map(ClusterClient::checked).toList();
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

    Reply get(String path) {
        return get(path, reply -> true);
    }

    /** Asks again, as after a fault, until the answer is a final one. */
    Reply get(String path, Predicate<Reply> isFinal) {
        return send(path, HttpRequest.newBuilder(), isFinal);
    }

    void warn(String message) {
        warnings.accept(message);
    }

    /** One try, for what is not worth a retry; null if it fails. */
    @Nullable
    Reply tryGet(String path) {
        try {
            return replyOf(exchange(path, HttpRequest.newBuilder(), CONNECT_TIMEOUT));
        } catch (IOException e) {
            current = (current + 1) % urls.size();
            return null;
        }
    }

    Reply post(String path, byte[] body, Map<String, String> headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder()
                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                .header("Content-Type", "application/x-ndjson");
        headers.forEach(request::header);
        return send(path, request, reply -> true);
    }

    /** What to say of an answer that is neither success nor about the ticks. */
    RuntimeException refusal(Reply reply) {
        String hint = switch (reply.status()) {
            case 401 -> token == null ? ". Set VOLGRID_TOKEN" : ". Check VOLGRID_TOKEN";
            case 301, 302, 307, 308, 404, 405 -> ". Is that the address of a volgrid node?";
            default -> "";
        };
        return new BadInputException(reply.url() + " answered " + reply.status() + ": " + reply.detail() + hint);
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
        long askedPauseMillis = 0;
        for (int tries = 1; ; tries++) {
            String fault;
            try {
                HttpResponse<byte[]> response = exchange(path, request, REPLY_TIMEOUT);
                hasAnswered = true;
                Reply reply = replyOf(response);
                if (isPassing(reply.status())) {
                    fault = "answered " + reply.status() + ": " + reply.detail();
                } else if (isFinal.test(reply)) {
                    return reply;
                } else {
                    fault = "cannot answer " + path + ": "
                            + reply.body().path("error").asText("the market is starting");
                }
                askedPauseMillis = Math.max(askedPauseMillis, retryAfterMillis(response));
            } catch (IOException e) {
                fault = describe(e);
            }
            fault = urls.get(current) + " " + fault;
            current = (current + 1) % urls.size();
            if (tries % urls.size() != 0) {
                continue;
            }
            long waitedMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
            long leftMillis = patience().toMillis() - waitedMillis;
            if (leftMillis <= 0) {
                throw new PushFailure(
                        "gave up after " + Durations.format(patience().toMillis()) + " (--retry-for): " + fault
                                + ". Run the same command again to carry on: no tick is stored twice");
            }
            if (waitedMillis >= nextWarningMillis) {
                warnings.accept(fault + "; still trying");
                nextWarningMillis = waitedMillis + WARNING_GAP_MILLIS;
            }
            pause(Math.min(leftMillis, Math.max(pauseMillis, askedPauseMillis)));
            pauseMillis = Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS);
            askedPauseMillis = 0;
        }
    }

    private Duration patience() {
        return Objects.requireNonNullElse(retryFor, hasAnswered ? DEFAULT_TIMEOUT : TIMEOUT_BEFORE_CONTACT);
    }

    private HttpResponse<byte[]> exchange(String path, HttpRequest.Builder request, Duration timeout)
            throws IOException {
        request.uri(URI.create(urls.get(current) + path)).timeout(timeout);
        if (token != null) {
            request.setHeader("Authorization", "Bearer " + token);
        }
        // The request's own timeout ends with the reply's headers, and a node can freeze after them.
        CompletableFuture<HttpResponse<byte[]>> reply =
                client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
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

    private static boolean isPassing(int status) {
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

    private static String checked(String given) {
        String url = (given.contains("://") ? given.strip() : "http://" + given.strip()).replaceAll("/+$", "");
        try {
            URI uri = new URI(url);
            if (uri.getRawUserInfo() != null) {
                throw new BadInputException("--to takes no user or password: set VOLGRID_TOKEN");
            }
            if (url.matches("(?i)https?://[^?#]+") && uri.getHost() != null && uri.getPort() <= 0xffff) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw notUrl(given);
        }
        throw notUrl(given);
    }

    private static BadInputException notUrl(String given) {
        return new BadInputException(
                "--to: '" + Spelling.shorten(given) + "' is not a node's URL, such as http://127.0.0.1:8080");
    }
}
