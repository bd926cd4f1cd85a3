package io.volgrid.node.http;

import akka.http.javadsl.model.HttpResponse;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** Replies that replay stored ticks. Readers who ask the same share one, and only so many are under way. */
final class Recalculations {
    private static final int KEPT_REPLIES = 32;

    private final int maxAtOnce;
    private final Map<String, CompletableFuture<HttpResponse>> replies = new LinkedHashMap<>();
    private int underWay;

    Recalculations(int maxAtOnce) {
        this.maxAtOnce = maxAtOnce;
    }

    /** The key must name a closed cut, so that what is kept can never be out of date. */
    CompletionStage<HttpResponse> once(String key, Supplier<CompletionStage<HttpResponse>> work) {
        return share(key, work, true);
    }

    /** For a reply that later ticks can change: it is shared only while it is being worked out. */
    CompletionStage<HttpResponse> fresh(String key, Supplier<CompletionStage<HttpResponse>> work) {
        return share(key, work, false);
    }

    private synchronized CompletionStage<HttpResponse> share(
            String key, Supplier<CompletionStage<HttpResponse>> work, boolean keeps) {
        CompletableFuture<HttpResponse> known = replies.get(key);
        if (known != null) {
            return known;
        }
        if (underWay >= maxAtOnce) {
            throw new Problem(
                    Problem.Cause.OVERLOADED, "too many recalculations are under way (volgrid.http.recalculations)");
        }
        CompletableFuture<HttpResponse> started = work.get().toCompletableFuture();
        underWay++;
        replies.put(key, started);
        if (replies.size() > KEPT_REPLIES) {
            replies.remove(replies.keySet().iterator().next());
        }
        return started.whenComplete((reply, failure) -> ended(key, keeps && failure == null));
    }

    private synchronized void ended(String key, boolean keeps) {
        underWay--;
        if (!keeps) {
            replies.remove(key);
        }
    }
}
