package io.volgrid.ops.push;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.PushMark;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The first pass over the files: validates them, and finds how much of each the markets have already stored. */
final class PushPlan {
    private final TickSource source;
    private final Function<MarketId, Stored> fetchStored;
    private final Map<MarketId, Stored> stored = new TreeMap<>();
    private final Map<Key, Part> parts = new LinkedHashMap<>();
    private long lastMillis = Millis.NEVER;

    record Key(int file, MarketId market) {}

    record Stored(MarketTime time, List<PushMark> marks) {}

    /** One file's ticks for one market. */
    static final class Part {
        final Key key;
        final RunningHash fullHash = new RunningHash();
        private final MarketTime marketTime;
        private final Lateness lateness;

        /** The stored marks of files with the same first tick as this one, by their tick count. */
        private final Map<Long, List<PushMark>> marksByTicks = new HashMap<>();

        /** The stored marks whose hash matches a prefix of this file, shortest first. */
        private final List<PushMark> matched = new ArrayList<>();

        /** Whether another file of this push begins with all of these ticks. */
        private boolean isPrefixOfAnother;

        /** Rates may differ between pushes: the other files decide which curves are read. A repeat is harmless. */
        private boolean isOnlyRates = true;

        Part(Key key, MarketTime marketTime) {
            this.key = key;
            this.marketTime = marketTime;
            lateness = new Lateness(marketTime);
        }

        /** The mark of the longest stored prefix of the file; null if none is stored. */
        @Nullable
        PushMark resumeAfter() {
            return matched.isEmpty() ? null : matched.get(matched.size() - 1);
        }

        long newTicks() {
            PushMark mark = resumeAfter();
            return isPrefixOfAnother ? 0 : fullHash.ticks() - (mark == null ? 0 : mark.ticks());
        }
    }

    private PushPlan(TickSource source, Function<MarketId, Stored> fetchStored) {
        this.source = source;
        this.fetchStored = fetchStored;
    }

    static PushPlan of(TickSource source, Function<MarketId, Stored> fetchStored) {
        PushPlan plan = new PushPlan(source, fetchStored);
        source.forEach(plan::read);

        plan.findPrefixes();
        return plan;
    }

    Collection<Part> parts() {
        return parts.values();
    }

    Set<MarketId> markets() {
        return stored.keySet();
    }

    long ticks() {
        return parts().stream().mapToLong(part -> part.fullHash.ticks()).sum();
    }

    long lastMillis() {
        return lastMillis;
    }

    /** Whether the market has not yet closed the cuts up to the last tick of this push. */
    boolean needsClosing(MarketId market) {
        return lastMillis > Objects.requireNonNull(stored.get(market)).time().closedMillis();
    }

    /** Refuses a file whose new quotes for a market are all too old: they would replace newer prices. */
    void requireNoneStale() {
        for (Part part : parts.values()) {
            Lateness lateness = part.lateness;
            if (part.newTicks() > 0 && lateness.hasOnlyStaleQuotes() && !isResumed(part)) {
                throw new BadInputException(source.nameOf(part.key.file()) + " is too old for " + part.key.market()
                        + ": its new quotes end at " + Millis.iso(lateness.lastQuoteMillis)
                        + ", and the market has closed its cuts through "
                        + Millis.iso(part.marketTime.closedMillis())
                        + ". They would get no history and would spoil later values, so nothing was stored."
                        + " Push files oldest first, or load this one into another market");
            }
        }
    }

    /** A warning for each file and market with new ticks whose cuts are closed. */
    List<String> lateWarnings() {
        return parts.values().stream()
                .filter(part -> part.newTicks() > 0 && part.lateness.lateTicks > 0)
                .map(part -> String.format(
                        Locale.ROOT,
                        "%s has %,d late %s: %s has closed its cuts through %s, so they count toward its next cut",
                        source.nameOf(part.key.file()),
                        part.lateness.lateTicks,
                        part.lateness.lateTicks == 1 ? "tick" : "ticks",
                        part.key.market(),
                        Millis.iso(part.marketTime.closedMillis())))
                .toList();
    }

    /** Whether the file was partly sent, and only ticks from this push's files have advanced the market since. */
    private boolean isResumed(Part part) {
        PushMark resume = part.resumeAfter();
        long staleBeforeMillis = part.marketTime.staleBeforeMillis();
        return resume != null
                && !resume.end()
                && parts.values().stream()
                        .filter(other -> other.key.market().equals(part.key.market()))
                        .anyMatch(other -> other.lateness.storedThroughMillis >= staleBeforeMillis);
    }

    /** Refuses a file that begins like one pushed before, and then differs: its ticks would count twice. */
    void requireNoneAltered() {
        for (Part part : parts.values()) {
            PushMark resume = part.resumeAfter();
            // Sending more of a file replaces its mid-file mark, so nothing is stored beyond such a mark.
            if (part.newTicks() == 0 || part.isOnlyRates || (resume != null && !resume.end())) {
                continue;
            }
            long resumeTicks = resume == null ? 0 : resume.ticks();
            Optional<PushMark> conflict = part.marksByTicks.values().stream()
                    .flatMap(List::stream)
                    .filter(mark -> mark.ticks() > resumeTicks)
                    .filter(mark -> parts.values().stream()
                            .noneMatch(other -> other.matched.contains(mark) && isSibling(part, other)))
                    .min(Comparator.comparingLong(PushMark::ticks));
            if (conflict.isPresent()) {
                throw alteredFileError(part, conflict.get());
            }
        }
    }

    /** Whether {@code other} is a partly sent file of the same push, and so not an older version of {@code part}. */
    private static boolean isSibling(Part part, Part other) {
        PushMark reached = other.resumeAfter();
        return part.resumeAfter() == null && reached != null && !reached.end();
    }

    private BadInputException alteredFileError(Part part, PushMark pushed) {
        String cause = part.fullHash.ticks() < pushed.ticks()
                ? "it has " + part.fullHash.ticks() + " ticks instead of " + pushed.ticks() + ", so it was shortened"
                : "it differs within the first " + pushed.ticks()
                        + " ticks, so it was edited or is read with other options";
        return new BadInputException(source.nameOf(part.key.file()) + " begins like a file that " + part.key.market()
                + " has stored up to " + Millis.iso(pushed.lastTimeMillis()) + ", but " + cause
                + ". Stored ticks never change. If it really is a different file, add --as-new");
    }

    private void read(TickSource.Row row) {
        lastMillis = Math.max(lastMillis, row.tick().timeMillis());
        Stored market = stored.computeIfAbsent(row.market(), fetchStored);
        Part part = parts.computeIfAbsent(new Key(row.file(), row.market()), key -> new Part(key, market.time()));
        part.lateness.add(row.tick());
        part.fullHash.add(row.tick(), RunningHash.lineOf(row.tick()));
        part.isOnlyRates &= row.tick().unpinned() instanceof Tick.Rates;
        if (part.fullHash.ticks() == 1) {
            part.marksByTicks.putAll(market.marks().stream()
                    .filter(mark -> mark.source().equals(part.fullHash.source()))
                    .collect(Collectors.groupingBy(PushMark::ticks)));
        }
        for (PushMark mark : part.marksByTicks.getOrDefault(part.fullHash.ticks(), List.of())) {
            if (mark.hash().equals(part.fullHash.hash())) {
                part.matched.add(mark);
                part.lateness.markStored();
            }
        }
    }

    /** Flags each part that is a copy or a prefix of another. If there are candidates, this takes another pass. */
    private void findPrefixes() {
        Map<Key, List<Part>> possiblePrefixes = new HashMap<>();
        for (Part part : parts.values()) {
            List<Part> shorter = parts.values().stream()
                    .filter(other -> mayBePrefixOf(other, part))
                    .toList();
            if (!shorter.isEmpty()) {
                possiblePrefixes.put(part.key, shorter);
            }
        }
        if (possiblePrefixes.isEmpty()) {
            return;
        }
        Map<Key, RunningHash> hashes = new HashMap<>();
        source.forEach(row -> {
            Key key = new Key(row.file(), row.market());
            List<Part> shorter = possiblePrefixes.get(key);
            if (shorter != null) {
                RunningHash hash = hashes.computeIfAbsent(key, unused -> new RunningHash());
                hash.add(row.tick(), RunningHash.lineOf(row.tick()));
                for (Part other : shorter) {
                    other.isPrefixOfAnother |= other.fullHash.ticks() == hash.ticks()
                            && other.fullHash.hash().equals(hash.hash());
                }
            }
        });
    }

    private static boolean mayBePrefixOf(Part one, Part other) {
        return one.key.market().equals(other.key.market())
                && one.fullHash.source().equals(other.fullHash.source())
                && (one.fullHash.ticks() < other.fullHash.ticks()
                        || (one.fullHash.ticks() == other.fullHash.ticks() && one.key.file() > other.key.file()));
    }
}
