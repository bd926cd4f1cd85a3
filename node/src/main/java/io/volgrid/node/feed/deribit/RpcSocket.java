package io.volgrid.node.feed.deribit;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.feed.connector.RateLimiter;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A WebSocket that sends JSON-RPC requests and hands whole frames to the connector's thread, one at a time. */
final class RpcSocket implements WebSocket.Listener {
    static final ObjectMapper JSON = new ObjectMapper();

    /** The longest listing is a few megabytes. */
    private static final int MAX_FRAME_CHARS = 32 << 20;

    private final DeribitConnector connector;
    private final Consumer<String> onFrame;
    private StringBuilder parts = new StringBuilder();
    private volatile long heardMillis = RateLimiter.steadyMillis();
    private volatile boolean closed;
    private volatile @Nullable WebSocket socket;
    private CompletableFuture<?> sent = CompletableFuture.completedFuture(null);
    private long lastId;

    RpcSocket(DeribitConnector connector, Consumer<String> onFrame) {
        this.connector = connector;
        this.onFrame = onFrame;
    }

    void open() {
        DeribitFeed venue = connector.venue;
        watch(venue.client()
                .newWebSocketBuilder()
                .connectTimeout(Duration.ofMillis(venue.silenceMillis))
                .buildAsync(venue.address, this));
    }

    boolean isOpen() {
        return socket != null;
    }

    boolean isClosed() {
        return closed;
    }

    long quietMillis() {
        return RateLimiter.steadyMillis() - heardMillis;
    }

    /** Sends a request, and returns its id. */
    long call(String method, Map<String, ?> params) {
        WebSocket open = Objects.requireNonNull(socket);
        ObjectNode request = JSON.createObjectNode()
                .put("jsonrpc", "2.0")
                .put("id", ++lastId)
                .put("method", method);
        request.set("params", JSON.valueToTree(params));
        sent = sent.thenCompose(unused -> open.sendText(request.toString(), true));
        watch(sent);
        return lastId;
    }

    void close() {
        closed = true;
        WebSocket open = socket;
        if (open != null) {
            open.abort();
        }
    }

    @Override
    public void onOpen(WebSocket opened) {
        heardMillis = RateLimiter.steadyMillis();
        socket = opened;
        if (closed) {
            opened.abort();
        } else {
            opened.request(1);
        }
    }

    @Override
    public @Nullable CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        heardMillis = RateLimiter.steadyMillis();
        parts.append(text);
        if (parts.length() > MAX_FRAME_CHARS) {
            fail("a frame is over " + MAX_FRAME_CHARS + " characters long");
        } else if (last) {
            String frame = parts.toString();
            parts = new StringBuilder();
            connector.run(() -> {
                if (!closed) {
                    onFrame.accept(frame);
                    from.request(1);
                }
            });
        } else {
            from.request(1);
        }
        return null;
    }

    @Override
    public @Nullable CompletionStage<?> onClose(WebSocket from, int status, String reason) {
        fail(("the venue closed the connection: " + status + " " + Spelling.shorten(reason)).strip());
        return null;
    }

    @Override
    public void onError(WebSocket from, Throwable error) {
        fail(error.toString());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback is what looks at the result.
    private void watch(CompletableFuture<?> work) {
        work.whenComplete((done, error) -> {
            if (error != null) {
                fail(Objects.requireNonNullElse(error.getCause(), error).toString());
            }
        });
    }

    private void fail(String cause) {
        connector.run(() -> {
            if (!closed) {
                connector.drop(cause);
            }
        });
    }
}
