package io.volgrid.node.http;

import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.ContentEncoding;
import akka.http.javadsl.model.headers.HttpEncodings;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import akka.util.ByteStringBuilder;
import io.volgrid.node.limits.Quota;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Limits the memory of the replies that clients have not read yet. A large reply counts until its last slice is
 * written, or until its client has read nothing for the slow-reader timeout.
 */
final class Replies {
    /** A smaller reply fits in the socket's buffer, and so is not held. */
    private static final int MIN_COUNTED_BYTES = 64 << 10;

    /** Larger replies may not use the reserve, so readers of long histories cannot shut out other reads. */
    private static final int MAX_RESERVE_BYTES = 1 << 20;

    private static final int SLICE_BYTES = 32 << 10;

    private final Quota memory;
    private final Duration slowReaderTimeout;
    private final Executor workers;

    Replies(HttpSettings settings, Executor workers) {
        memory = new Quota(settings.repliesInMemoryBytes());
        slowReaderTimeout = settings.slowReaderTimeout();
        this.workers = workers;
    }

    /** A reply whose body is in memory, as it is to be sent. Throws a {@link Problem} if there is no room for it. */
    CompletionStage<HttpResponse> prepare(HttpResponse reply, boolean gzip) {
        int bytes = bodyOf(reply).size();
        if (bytes < MIN_COUNTED_BYTES) {
            return encode(reply, gzip);
        }
        if (!memory.tryAcquire(bytes, bytes <= MAX_RESERVE_BYTES)) {
            throw new Problem(
                    Problem.Cause.OVERLOADED,
                    "too many replies are waiting to be read (volgrid.http.replies-in-memory); retry, or ask for less");
        }
        UnsentBody body = new UnsentBody(bytes);
        return encode(reply, gzip).thenApply(body::sliced).whenComplete((sliced, failure) -> {
            if (failure != null) {
                body.release();
            }
        });
    }

    /** Fails the body if its client reads nothing for the timeout, and calls {@code release} once, however it ends. */
    @SuppressWarnings("FutureReturnValueIgnored") // Neither future can fail.
    static Source<ByteString, ?> releasing(Source<ByteString, ?> body, Duration timeout, Runnable release) {
        CompletableFuture<CompletionStage<?>> ending = new CompletableFuture<>();
        // akka-http never starts the body of a reply whose client has gone.
        ending.completeOnTimeout(CompletableFuture.completedFuture(false), timeout.toMillis(), TimeUnit.MILLISECONDS)
                .thenAccept(ended -> ended.whenComplete((done, failure) -> release.run()));
        return body.backpressureTimeout(timeout).watchTermination((unused, ended) -> ending.complete(ended));
    }

    private CompletionStage<HttpResponse> encode(HttpResponse reply, boolean gzip) {
        return gzip
                ? CompletableFuture.supplyAsync(() -> gzipped(reply), workers)
                : CompletableFuture.completedFuture(reply);
    }

    /** akka-http's own encoder gives a stream, which would keep the plain bytes until the client has read them. */
    private static HttpResponse gzipped(HttpResponse reply) {
        ByteStringBuilder compressed = ByteString.createBuilder();
        try (OutputStream out = new GZIPOutputStream(compressed.asOutputStream(), SLICE_BYTES)) {
            out.write(bodyOf(reply).toArrayUnsafe());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return reply.addHeader(ContentEncoding.create(HttpEncodings.GZIP))
                .withEntity(reply.entity().getContentType(), compressed.result());
    }

    private static ByteString bodyOf(HttpResponse reply) {
        return ((HttpEntity.Strict) reply.entity()).getData();
    }

    private final class UnsentBody {
        private long heldBytes;

        /** Null once released. */
        private @Nullable ByteString rest;

        UnsentBody(long heldBytes) {
            this.heldBytes = heldBytes;
        }

        synchronized HttpResponse sliced(HttpResponse whole) {
            ByteString data = bodyOf(whole);
            rest = data;
            long savedBytes = Math.max(0, heldBytes - data.size());
            memory.release(savedBytes);
            heldBytes -= savedBytes;
            Source<ByteString, ?> slices = releasing(
                    Source.unfold(this, body -> body.nextSlice().map(slice -> Pair.create(body, slice))),
                    slowReaderTimeout,
                    this::release);
            return whole.withEntity(HttpEntities.create(whole.entity().getContentType(), data.size(), slices));
        }

        private synchronized Optional<ByteString> nextSlice() {
            ByteString unsent = rest;
            if (unsent == null || unsent.isEmpty()) {
                return Optional.empty();
            }
            rest = unsent.drop(SLICE_BYTES);
            // Copy, so that a slice that waits in a buffer does not keep the whole body alive.
            return Optional.of(
                    ByteString.fromArrayUnsafe(unsent.take(SLICE_BYTES).toArray()));
        }

        synchronized void release() {
            rest = null;
            memory.release(heldBytes);
            heldBytes = 0;
        }
    }
}
