package io.volgrid.node.feed.connector;

import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Spelling;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A WebSocket that passes whole text frames to the connector's thread. Any failure drops the connection. */
public final class TextSocket implements WebSocket.Listener {
    /** The largest known frames, listings of instruments, are a few megabytes. */
    private static final int MAX_FRAME_CHARS = 32 << 20;

    private static @Nullable HttpClient client;

    private final Connector connector;
    private final Consumer<String> onFrame;
    private StringBuilder parts = new StringBuilder();
    private volatile long receivedMillis = RateLimiter.steadyMillis();
    private volatile boolean closed;
    private volatile @Nullable WebSocket socket;
    private CompletableFuture<?> sent = CompletableFuture.completedFuture(null);
    private boolean pinged;

    public TextSocket(Connector connector, Consumer<String> onFrame) {
        this.connector = connector;
        this.onFrame = onFrame;
    }

    public void open(URI address) {
        Duration timeout = Duration.ofMillis(connector.settings().silenceMillis());
        failOnError(client().newWebSocketBuilder().connectTimeout(timeout).buildAsync(address, this));
    }

    public boolean isOpen() {
        return socket != null && !closed;
    }

    /** Call at each poll. Pings after half of the silence timeout, and drops the connection after all of it. */
    public void checkSilence(Runnable ping) {
        long timeoutMillis = connector.settings().silenceMillis();
        long silentMillis = RateLimiter.steadyMillis() - receivedMillis;
        boolean quiet = isOpen() && silentMillis > timeoutMillis / 2;
        if (silentMillis > timeoutMillis) {
            connector.drop("nothing was received for " + Durations.format(timeoutMillis));
        } else if (quiet && !pinged) {
            ping.run();
        }
        pinged = quiet;
    }

    /** Queues a frame for sending. The socket must have opened. */
    public void send(String frame) {
        WebSocket open = Objects.requireNonNull(socket);
        sent = sent.thenCompose(unused -> open.sendText(frame, true));
        failOnError(sent);
    }

    public void close() {
        closed = true;
        WebSocket open = socket;
        if (open != null) {
            open.abort();
        }
    }

    @Override
    public void onOpen(WebSocket opened) {
        receivedMillis = RateLimiter.steadyMillis();
        socket = opened;
        if (closed) {
            opened.abort();
        } else {
            opened.request(1);
        }
    }

    @Override
    public @Nullable CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        receivedMillis = RateLimiter.steadyMillis();
        parts.append(text);
        if (parts.length() > MAX_FRAME_CHARS) {
            fail("a frame is over " + MAX_FRAME_CHARS + " characters long");
        } else if (last) {
            String frame = parts.toString();
            parts = new StringBuilder();
            connector.execute(() -> {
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

    private static synchronized HttpClient client() {
        if (client == null) {
            client = HttpClient.newHttpClient();
        }
        return client;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback handles the result.
    private void failOnError(CompletableFuture<?> work) {
        work.whenComplete((done, error) -> {
            if (error != null) {
                fail(Objects.requireNonNullElse(error.getCause(), error).toString());
            }
        });
    }

    private void fail(String cause) {
        connector.execute(() -> {
            if (!closed) {
                connector.drop(cause);
            }
        });
    }
}
