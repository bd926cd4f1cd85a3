package io.volgrid.node.http;

import akka.Done;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.Materializer;
import akka.stream.javadsl.Sink;
import akka.util.ByteString;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Spelling;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Takes in request bodies, within the limit on one body and the bound on all that are in memory at once. */
final class Bodies {
    private static final Duration MAX_DISCARD = Duration.ofSeconds(5);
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
     * Hands the decompressed body to {@code use} on a worker thread. It counts against the bound until the stage that
     * {@code use} returns is complete. Throws if the headers alone show that it must be refused.
     */
    <T> CompletionStage<T> take(HttpRequest request, Function<byte[], CompletionStage<T>> use) {
        boolean isGzip = isGzip(request);
        if (request.entity().getContentLengthOption().orElse(0)
                > settings.limits().batchBytes()) {
            throw tooLarge();
        }
        Intake intake = new Intake();
        return request.entity()
                .getDataBytes()
                .completionTimeout(settings.bodyTimeout())
                .runWith(Sink.foreach(intake::add), materializer)
                .exceptionally(failure -> {
                    throw brokenOff(failure);
                })
                .thenComposeAsync(done -> use.apply(intake.body(isGzip)), workers)
                .whenComplete((result, failure) -> intake.release());
    }

    /** Reads past a body that is not wanted: many clients look at no reply until they have sent it all. */
    CompletionStage<Done> discard(HttpRequest request) {
        if (request.entity() instanceof HttpEntity.Strict
                || request.getHeader("Expect").isPresent()) {
            return CompletableFuture.completedFuture(Done.getInstance());
        }
        return request.entity()
                .getDataBytes()
                .takeWithin(MAX_DISCARD)
                .runWith(Sink.ignore(), materializer)
                .exceptionally(clientLeft -> Done.getInstance());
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

    private Problem brokenOff(Throwable failure) {
        return Problem.unwrap(failure) instanceof TimeoutException
                ? new Problem(
                        Problem.Cause.BODY_TIMEOUT,
                        "the body did not arrive within "
                                + Durations.format(settings.bodyTimeout().toMillis()) + " (volgrid.http.body-timeout)")
                : new Problem(Problem.Cause.BAD_INPUT, "the body broke off before its end");
    }

    private Problem tooLarge() {
        long limit = settings.limits().batchBytes();
        String size = limit % (1 << 20) == 0 ? (limit >> 20) + " MiB" : limit + " bytes";
        return new Problem(
                Problem.Cause.TOO_LARGE,
                "the batch is over the limit of " + size
                        + " after decompression (volgrid.limits.batch-size): send it in parts");
    }

    /** One body. Once refused it keeps nothing, and lets the rest go by so that the client hears the refusal. */
    private final class Intake {
        private ByteString received = ByteString.emptyByteString();
        private long chargedBytes;
        private @Nullable Problem refusal;

        synchronized void add(ByteString part) {
            if (refusal != null) {
                return;
            }
            try {
                charge(received.size(), part.size());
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
            heldBytes.addAndGet(-chargedBytes);
            chargedBytes = 0;
        }

        private byte[] inflate(ByteString packed) {
            ByteArrayOutputStream plain = new ByteArrayOutputStream();
            // The array's stream tells what is available, which GZIPInputStream needs to find a further member.
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed.toArray()), BLOCK_BYTES)) {
                byte[] block = new byte[BLOCK_BYTES];
                for (int count = in.read(block); count >= 0; count = in.read(block)) {
                    charge(plain.size(), count);
                    plain.write(block, 0, count);
                }
            } catch (IOException corrupt) {
                throw new Problem(Problem.Cause.BAD_INPUT, "the body is not whole gzip, as Content-Encoding says");
            }
            return plain.toByteArray();
        }

        private void charge(long bytesSoFar, int moreBytes) {
            if (bytesSoFar + moreBytes > settings.limits().batchBytes()) {
                throw tooLarge();
            }
            chargedBytes += moreBytes;
            if (heldBytes.addAndGet(moreBytes) > settings.bodiesInMemoryBytes()) {
                throw new Problem(
                        Problem.Cause.OVERLOADED,
                        "too many batches are in memory (volgrid.http.bodies-in-memory); nothing was stored");
            }
        }
    }
}
