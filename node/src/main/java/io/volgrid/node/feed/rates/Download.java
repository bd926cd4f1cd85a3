package io.volgrid.node.feed.rates;

import io.volgrid.node.feed.connector.RateLimiter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One HTTP GET with a size limit and an idle timeout. The timeout of {@link HttpClient} does not cover the body. */
final class Download {
    static final int MAX_BYTES = 16 << 20;

    private static @Nullable HttpClient client;

    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private final CompletableFuture<Void> outcome = new CompletableFuture<>();
    private volatile long receivedMillis = RateLimiter.steadyMillis();

    private Download() {}

    /** Blocks until the body of a 200 reply is complete, or nothing has arrived for {@code timeoutMillis}. */
    static byte[] get(URI address, long timeoutMillis) throws IOException {
        HttpRequest request = HttpRequest.newBuilder(address)
                .headers("User-Agent", "volgrid", "Accept", "*/*")
                .build();
        HttpClient http = client();
        Download download = new Download();
        CompletableFuture<?> exchange = http.sendAsync(request, download::onHeaders);
        exchange.thenApply(reply -> download.outcome.complete(null))
                .exceptionally(download.outcome::completeExceptionally);
        try {
            return download.await(timeoutMillis);
        } finally {
            exchange.cancel(true);
        }
    }

    /** Created on first use, because loading TLS slows the start. */
    private static synchronized HttpClient client() {
        if (client == null) {
            client = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .followRedirects(HttpClient.Redirect.NORMAL)
                    .build();
        }
        return client;
    }

    private byte[] await(long timeoutMillis) throws IOException {
        while (true) {
            try {
                outcome.get(receivedMillis + timeoutMillis - RateLimiter.steadyMillis(), TimeUnit.MILLISECONDS);
                return body.toByteArray();
            } catch (ExecutionException e) {
                Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
                throw new IOException(Objects.requireNonNullElse(cause.getMessage(), cause.toString()), cause);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IOException("interrupted", e);
            } catch (TimeoutException e) {
                if (RateLimiter.steadyMillis() - receivedMillis >= timeoutMillis) {
                    throw new IOException("nothing was received for " + timeoutMillis + " ms", e);
                }
            }
        }
    }

    private HttpResponse.BodySubscriber<Void> onHeaders(HttpResponse.ResponseInfo reply) {
        receivedMillis = RateLimiter.steadyMillis();
        if (reply.statusCode() != 200) {
            outcome.completeExceptionally(new IOException("HTTP status " + reply.statusCode()));
        }
        return HttpResponse.BodySubscribers.ofByteArrayConsumer(part -> part.ifPresent(this::onBytes));
    }

    private void onBytes(byte[] bytes) {
        receivedMillis = RateLimiter.steadyMillis();
        if (body.size() + bytes.length > MAX_BYTES) {
            outcome.completeExceptionally(new IOException("the reply is over " + MAX_BYTES + " bytes"));
        } else {
            body.writeBytes(bytes);
        }
    }
}
