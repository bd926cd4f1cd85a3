package io.volgrid.node.feed.connector;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tracks the channels that one connection needs, and plans its subscribe and unsubscribe requests. Does no I/O. */
public final class Subscriptions {
    private static final int MAX_CHANNELS = 500;
    private static final int ENVELOPE_BYTES = 100;
    private static final int QUOTES_AND_COMMA_BYTES = 3;

    private final long minBackoffMillis;
    private final long maxBackoffMillis;
    private final Map<String, Channel> wanted = new LinkedHashMap<>();
    private final Set<String> toUnsubscribe = new LinkedHashSet<>();

    /** Halves of rejected requests. The venue does not name the bad channel, so it is found by bisection. */
    private final ArrayDeque<List<String>> suspects = new ArrayDeque<>();

    public record Request(boolean subscribes, List<String> channels) {
        public int bytes() {
            return ENVELOPE_BYTES
                    + channels.stream().mapToInt(Subscriptions::bytes).sum();
        }
    }

    private static final class Channel {
        boolean active;
        boolean suspect;
        long dueMillis = Long.MIN_VALUE;
        long backoffMillis;

        boolean isAnswered() {
            return active || backoffMillis > 0;
        }
    }

    public Subscriptions(long minBackoffMillis, long maxBackoffMillis) {
        this.minBackoffMillis = minBackoffMillis;
        this.maxBackoffMillis = maxBackoffMillis;
    }

    public void add(String name) {
        wanted.putIfAbsent(name, new Channel());
    }

    public void remove(String name) {
        Channel channel = wanted.remove(name);
        if (channel != null && channel.active) {
            toUnsubscribe.add(name);
        }
    }

    /** Unsubscribes an active channel and subscribes again, to get a new snapshot. */
    public void resubscribe(String name) {
        if (isActive(name)) {
            remove(name);
            add(name);
        }
    }

    public boolean isActive(String name) {
        Channel channel = wanted.get(name);
        return channel != null && channel.active;
    }

    /** True once the channel has been granted or refused. */
    public boolean isAnswered(String name) {
        Channel channel = wanted.get(name);
        return channel != null && channel.isAnswered();
    }

    /** True once every channel has been granted or refused. */
    public boolean allAnswered() {
        return wanted.values().stream().allMatch(Channel::isAnswered);
    }

    /** The request to send now, or null. The same channels are returned until the request is answered. */
    public @Nullable Request next(long nowMillis, int maxBytes) {
        if (!toUnsubscribe.isEmpty()) {
            return new Request(false, fit(toUnsubscribe.stream(), maxBytes));
        }
        while (!suspects.isEmpty()) {
            List<String> half = fit(suspects.getFirst().stream().filter(this::isSuspect), maxBytes);
            if (!half.isEmpty()) {
                return new Request(true, half);
            }
            suspects.removeFirst();
        }
        List<String> due = fit(
                wanted.entrySet().stream()
                        .filter(entry -> !entry.getValue().active && entry.getValue().dueMillis <= nowMillis)
                        .map(Map.Entry::getKey),
                maxBytes);
        return due.isEmpty() ? null : new Request(true, due);
    }

    /** Records the reply to a request. A channel that was not granted is retried with exponential backoff. */
    public void onReply(Request request, Set<String> granted, long nowMillis) {
        for (String name : request.channels()) {
            Channel channel = wanted.get(name);
            if (!request.subscribes()) {
                toUnsubscribe.remove(name);
            } else if (channel != null) {
                channel.suspect = false;
                channel.active = granted.contains(name);
                channel.backoffMillis = channel.active
                        ? 0
                        : Math.min(maxBackoffMillis, Math.max(minBackoffMillis, 2 * channel.backoffMillis));
                channel.dueMillis = nowMillis + channel.backoffMillis;
            } else if (granted.contains(name)) {
                toUnsubscribe.add(name);
            }
        }
    }

    /** Records that the venue rejected the whole request because it names a bad channel. */
    public void onRejected(Request request, long nowMillis) {
        List<String> names = request.channels();
        if (!request.subscribes() || names.size() == 1) {
            onReply(request, Set.of(), nowMillis);
            return;
        }
        names.stream().filter(wanted::containsKey).map(wanted::get).forEach(channel -> channel.suspect = true);
        suspects.addFirst(names.subList(names.size() / 2, names.size()));
        suspects.addFirst(names.subList(0, names.size() / 2));
    }

    private boolean isSuspect(String name) {
        Channel channel = wanted.get(name);
        return channel != null && channel.suspect;
    }

    private static List<String> fit(Stream<String> names, int maxBytes) {
        List<String> fitting = new ArrayList<>();
        int total = ENVELOPE_BYTES;
        for (String name : names.limit(MAX_CHANNELS).toList()) {
            total += bytes(name);
            if (total > maxBytes && !fitting.isEmpty()) {
                break;
            }
            fitting.add(name);
        }
        return fitting;
    }

    private static int bytes(String name) {
        return name.length() + QUOTES_AND_COMMA_BYTES;
    }
}
