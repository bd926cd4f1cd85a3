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

/** The channels that one connection wants, and the requests that will get them. It does no I/O. */
public final class Subscriptions {
    private static final int MAX_CHANNELS = 500;
    private static final int ENVELOPE_BYTES = 100;
    private static final int QUOTES_AND_COMMA_BYTES = 3;

    private final long minBackoffMillis;
    private final long maxBackoffMillis;
    private final Map<String, Channel> wanted = new LinkedHashMap<>();
    private final Set<String> toLeave = new LinkedHashSet<>();

    /** Halves of refused requests. The venue does not say which channel it dislikes. */
    private final ArrayDeque<List<String>> suspects = new ArrayDeque<>();

    public record Request(boolean subscribes, List<String> channels) {
        public int bytes() {
            return ENVELOPE_BYTES
                    + channels.stream().mapToInt(Subscriptions::bytes).sum();
        }
    }

    private static final class Channel {
        boolean held;
        boolean suspect;
        long dueMillis = Long.MIN_VALUE;
        long backoffMillis;

        boolean isAnswered() {
            return held || backoffMillis > 0;
        }
    }

    public Subscriptions(long minBackoffMillis, long maxBackoffMillis) {
        this.minBackoffMillis = minBackoffMillis;
        this.maxBackoffMillis = maxBackoffMillis;
    }

    public void want(String name) {
        wanted.putIfAbsent(name, new Channel());
    }

    public void leave(String name) {
        Channel channel = wanted.remove(name);
        if (channel != null && channel.held) {
            toLeave.add(name);
        }
    }

    /** Leaves a held channel and joins it again, which brings a new snapshot. */
    public void renew(String name) {
        if (holds(name)) {
            leave(name);
            want(name);
        }
    }

    public boolean holds(String name) {
        Channel channel = wanted.get(name);
        return channel != null && channel.held;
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

    /** The request to send now, if any. It stays the next one until it is answered. */
    public @Nullable Request next(long nowMillis, int maxBytes) {
        if (!toLeave.isEmpty()) {
            return new Request(false, fit(toLeave.stream(), maxBytes));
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
                        .filter(entry -> !entry.getValue().held && entry.getValue().dueMillis <= nowMillis)
                        .map(Map.Entry::getKey),
                maxBytes);
        return due.isEmpty() ? null : new Request(true, due);
    }

    /** Takes the answer to a request. A channel left out of it is asked for again, after a pause that doubles. */
    public void answered(Request request, Set<String> granted, long nowMillis) {
        for (String name : request.channels()) {
            Channel channel = wanted.get(name);
            if (!request.subscribes()) {
                toLeave.remove(name);
            } else if (channel != null) {
                channel.suspect = false;
                channel.held = granted.contains(name);
                channel.backoffMillis = channel.held
                        ? 0
                        : Math.min(maxBackoffMillis, Math.max(minBackoffMillis, 2 * channel.backoffMillis));
                channel.dueMillis = nowMillis + channel.backoffMillis;
            } else if (granted.contains(name)) {
                toLeave.add(name);
            }
        }
    }

    /** The venue refused the whole request for a bad channel in it. */
    public void rejected(Request request, long nowMillis) {
        List<String> names = request.channels();
        if (!request.subscribes() || names.size() == 1) {
            answered(request, Set.of(), nowMillis);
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
