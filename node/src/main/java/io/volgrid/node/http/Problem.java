package io.volgrid.node.http;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.MediaTypes;
import akka.http.javadsl.model.StatusCode;
import akka.http.javadsl.model.StatusCodes;
import akka.http.javadsl.model.headers.RawHeader;
import akka.util.ByteString;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An error reply, sent as an RFC 9457 problem document. */
final class Problem extends RuntimeException {
    private static final Logger LOG = LoggerFactory.getLogger(Problem.class);
    private static final ContentType PROBLEM_JSON =
            MediaTypes.applicationBinary("problem+json", true).toContentType();

    /** Gives the reply's {@code code} field, which also labels the metrics of refused batches. */
    enum Cause {
        BAD_INPUT(400),
        UNAUTHORIZED(401),
        FORBIDDEN(403),
        NOT_FOUND(404),
        METHOD_NOT_ALLOWED(405),
        BODY_TIMEOUT(408),
        MARK_CONFLICT(409),
        TOO_LARGE(413),
        UNSUPPORTED_ENCODING(415),
        KEY_REUSED(422),
        OVERLOADED(429),
        INTERNAL(500),
        UNAVAILABLE(503);

        private final int status;

        Cause(int status) {
            this.status = status;
        }

        String code() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Cause kind;
    private final ObjectNode extras = Json.object();
    private final List<HttpHeader> headers = new ArrayList<>();

    Problem(Cause kind, String detail) {
        super(detail, null, false, false);
        this.kind = kind;
        if (kind == Cause.OVERLOADED || kind == Cause.UNAVAILABLE) {
            withHeader("Retry-After", "1");
        }
    }

    /** Converts any failure. An unexpected one is logged, and its message is hidden from the client. */
    static Problem from(Throwable failure) {
        Throwable root = Refusal.unwrap(failure);
        if (root instanceof Problem problem) {
            return problem;
        }
        if (root instanceof TimeoutException) {
            return new Problem(Cause.UNAVAILABLE, "the request could not be answered in time");
        }
        Refusal refusal = Refusal.from(root);
        if (refusal.kind() == Refusal.Kind.INTERNAL) {
            LOG.error("A request failed", root);
            // Name a damaged record: that is not secret, and the client needs it to inform the operator.
            return new Problem(
                    Cause.INTERNAL,
                    refusal.getCause() instanceof StoredFormatException
                            ? String.valueOf(refusal.getMessage())
                            : "the node failed to answer; its log has the cause");
        }
        Problem problem = new Problem(causeOf(refusal.kind()), String.valueOf(refusal.getMessage()));
        refusal.line().ifPresent(line -> {
            problem.with("line", line);
            refusal.field().ifPresent(field -> problem.with("field", field));
        });
        return problem;
    }

    private static Cause causeOf(Refusal.Kind refused) {
        return switch (refused) {
            case BAD_INPUT -> Cause.BAD_INPUT;
            case NOT_FOUND -> Cause.NOT_FOUND;
            case KEY_REUSED -> Cause.KEY_REUSED;
            case MARK_CONFLICT -> Cause.MARK_CONFLICT;
            case OVERLOADED -> Cause.OVERLOADED;
            case UNAVAILABLE -> Cause.UNAVAILABLE;
            case INTERNAL -> Cause.INTERNAL;
        };
    }

    /** A 404 that suggests the known names nearest to the requested one. */
    static Problem unknown(String what, String name, Collection<String> known) {
        List<String> near = Spelling.nearest(name, known, 3);
        String hint = near.isEmpty() ? "; there is none yet" : "; the nearest are " + String.join(", ", near);
        return new Problem(Cause.NOT_FOUND, "unknown " + what + " '" + Spelling.shorten(name) + "'" + hint)
                .with("near", near);
    }

    Problem with(String member, Object value) {
        extras.set(member, Json.tree(value));
        return this;
    }

    Problem withHeader(String name, String value) {
        headers.add(RawHeader.create(name, value));
        return this;
    }

    Cause kind() {
        return kind;
    }

    HttpResponse response() {
        return response(StatusCodes.get(kind.status));
    }

    HttpResponse response(StatusCode status) {
        ObjectNode document = Json.object()
                .put("type", "about:blank")
                .put("title", status.reason())
                .put("status", status.intValue())
                .put("code", kind.code())
                .put("detail", getMessage())
                .setAll(extras);
        return HttpResponse.create()
                .withStatus(status)
                .addHeaders(headers)
                .withEntity(PROBLEM_JSON, ByteString.fromString(document + "\n"));
    }
}
