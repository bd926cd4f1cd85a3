package io.volgrid.node.http;

import akka.Done;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.Materializer;
import akka.stream.javadsl.Sink;
import akka.util.ByteString;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.binary.Sha256;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Reads request bodies. It limits the size of each, and the total that is in memory at once. */
final class Bodies {
    private static final Duration DISCARD_TIMEOUT = Duration.ofSeconds(5);
    private static final int BLOCK_BYTES = 64 << 10;

    private final HttpSettings settings;
    private final Materializer materializer;
    private final Executor workers;
    private final AtomicLong heldBytes = new AtomicLong();

    Bodies(HttpSettings settings, Materializer materializer, Executor workers) {
        this.settings = settings;
        this.materializer = materializer;
        this.workers = workers;
    }

    /**
     * Passes the decompressed body to {@code use} on a worker thread. The body counts toward the memory limit until the
     * stage that {@code use} returns completes. Throws a {@link Problem} at once if the headers alone rule it out.
     */
    <T> CompletionStage<T> read(HttpRequest request, Function<byte[], CompletionStage<T>> use) {
        boolean isGzip = isGzip(request);
        if (request.entity().getContentLengthOption().orElse(0)
                > settings.limits().batchBytes()) {
            throw tooLarge();
        }
        BodyBuffer buffer = new BodyBuffer();
        return request.entity()
                .getDataBytes()
                .completionTimeout(settings.bodyTimeout())
                .runWith(Sink.foreach(buffer::add), materializer)
                .exceptionally(failure -> {
                    throw readFailure(failure);
                })
                .thenComposeAsync(done -> use.apply(buffer.body(isGzip)), workers)
                .whenComplete((result, failure) -> buffer.release());
    }

    /** Reads and drops an unwanted body, because many clients read no reply until they have sent all of it. */
    CompletionStage<Done> discard(HttpRequest request) {
        if (request.entity() instanceof HttpEntity.Strict
                || request.getHeader("Expect").isPresent()) {
            return CompletableFuture.completedFuture(Done.getInstance());
        }
        return request.entity()
                .getDataBytes()
                .takeWithin(DISCARD_TIMEOUT)
                .runWith(Sink.ignore(), materializer)
                .exceptionally(clientLeft -> Done.getInstance());
    }

    /** The first 16 bytes of the SHA-256, in hex. It is stored with idempotency keys, so it must never change. */
    static String hash(byte[] body) {
        return HexFormat.of().formatHex(Sha256.newDigest().digest(body), 0, 16);
    }

    private static boolean isGzip(HttpRequest request) {
        String encoding = Call.header(request, "Content-Encoding").orElse("identity");
        return switch (encoding.toLowerCase(Locale.ROOT)) {
            case "identity", "" -> false;
            case "gzip", "x-gzip" -> true;
            default ->
                throw new Problem(
                                Problem.Cause.UNSUPPORTED_ENCODING,
                                "Content-Encoding must be gzip or absent, not '" + Spelling.shorten(encoding) + "'")
                        .withHeader("Accept-Encoding", "gzip");
        };
    }

    private Problem readFailure(Throwable failure) {
        return Refusal.unwrap(failure) instanceof TimeoutException
                ? new Problem(
                        Problem.Cause.BODY_TIMEOUT,
                        "the body did not arrive within "
                                + Durations.format(settings.bodyTimeout().toMillis()) + " (volgrid.http.body-timeout)")
                : new Problem(Problem.Cause.BAD_INPUT, "the body is incomplete");
    }

    private Problem tooLarge() {
        long limit = settings.limits().batchBytes();
        String size = limit % (1 << 20) == 0 ? (limit >> 20) + " MiB" : limit + " bytes";
        return new Problem(
                Problem.Cause.TOO_LARGE,
                "the batch is over the limit of " + size
                        + " after decompression (volgrid.limits.batch-size): send it in parts");
    }

    /** Collects one body. After a refusal it drops the remaining bytes, so that the client still gets the reply. */
    private final class BodyBuffer {
        private ByteString received = ByteString.emptyByteString();
        private long reservedBytes;
        private @Nullable Problem refusal;

        synchronized void add(ByteString part) {
            if (refusal != null) {
                return;
            }
            try {
                reserve(received.size(), part.size());
                received = received.concat(part);
            } catch (Problem problem) {
                refusal = problem;
                release();
            }
        }

        synchronized byte[] body(boolean isGzip) {
            if (refusal != null) {
                throw refusal;
            }
            ByteString whole = received;
            received = ByteString.emptyByteString();
            return isGzip ? inflate(whole) : whole.toArray();
        }

        synchronized void release() {
            received = ByteString.emptyByteString();
            heldBytes.addAndGet(-reservedBytes);
            reservedBytes = 0;
        }

        private byte[] inflate(ByteString compressed) {
            ByteArrayOutputStream plain = new ByteArrayOutputStream();
            // GZIPInputStream needs an accurate available(), as an array has, to find concatenated gzip members.
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(compressed.toArray()), BLOCK_BYTES)) {
                byte[] block = new byte[BLOCK_BYTES];
                for (int count = in.read(block); count >= 0; count = in.read(block)) {
                    reserve(plain.size(), count);
                    plain.write(block, 0, count);
                }
            } catch (IOException corrupt) {
                throw new Problem(Problem.Cause.BAD_INPUT, "Content-Encoding is gzip, but the body is not valid gzip");
            }
            return plain.toByteArray();
        }

        private void reserve(long bytesSoFar, int moreBytes) {
            if (bytesSoFar + moreBytes > settings.limits().batchBytes()) {
                throw tooLarge();
            }
            reservedBytes += moreBytes;
            if (heldBytes.addAndGet(moreBytes) > settings.bodiesInMemoryBytes()) {
                throw new Problem(
                        Problem.Cause.OVERLOADED,
                        "too many batches are in memory (volgrid.http.bodies-in-memory); nothing was stored");
            }
        }
    }
}
