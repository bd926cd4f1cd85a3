package io.volgrid.node.http;

import akka.http.javadsl.model.HttpResponse;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** Limits how many replies are calculated from stored ticks at once. Identical requests share one calculation. */
final class Recalculations {
    private static final int MAX_CACHED_REPLIES = 32;

    private final int maxRunning;
    private final Map<String, CompletableFuture<HttpResponse>> replies = new LinkedHashMap<>();
    private int running;

    Recalculations(int maxRunning) {
        this.maxRunning = maxRunning;
    }

    /** Caches the reply. The key must name a closed cut, so that the cached reply cannot go stale. */
    CompletionStage<HttpResponse> cached(String key, Supplier<CompletionStage<HttpResponse>> work) {
        return joinOrStart(key, work, true);
    }

    /** For a reply that later ticks can change: it is shared while being calculated, and not cached. */
    CompletionStage<HttpResponse> shared(String key, Supplier<CompletionStage<HttpResponse>> work) {
        return joinOrStart(key, work, false);
    }

    private synchronized CompletionStage<HttpResponse> joinOrStart(
            String key, Supplier<CompletionStage<HttpResponse>> work, boolean isCacheable) {
        CompletableFuture<HttpResponse> existing = replies.get(key);
        if (existing != null) {
            return existing;
        }
        if (running >= maxRunning) {
            throw new Problem(
                    Problem.Cause.OVERLOADED, "too many recalculations are under way (volgrid.http.recalculations)");
        }
        CompletableFuture<HttpResponse> started = work.get().toCompletableFuture();
        running++;
        replies.put(key, started);
        if (replies.size() > MAX_CACHED_REPLIES) {
            replies.remove(replies.keySet().iterator().next());
        }
        return started.whenComplete((reply, failure) -> finished(key, isCacheable && failure == null));
    }

    private synchronized void finished(String key, boolean isCacheable) {
        running--;
        if (!isCacheable) {
            replies.remove(key);
        }
    }
}
