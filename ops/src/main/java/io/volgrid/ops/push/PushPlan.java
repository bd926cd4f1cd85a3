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

/** A first reading of all the files: whether they are sound, and how much of each the markets hold already. */
final class PushPlan {
    private final TickSource rows;
    private final Function<MarketId, Held> heldBy;
    private final Map<MarketId, Held> held = new TreeMap<>();
    private final Map<Key, Part> parts = new LinkedHashMap<>();
    private long lastMillis = Millis.NEVER;

    record Key(int file, MarketId market) {}

    /** What a market holds already. */
    record Held(MarketTime time, List<PushMark> marks) {}

    /** One file's ticks for one market. */
    static final class Part {
        final Key key;
        final RunningHash whole = new RunningHash();
        private final Lateness lateness;

        /** The held marks that start as this file does, by their count of ticks. */
        private final Map<Long, List<PushMark>> alike = new HashMap<>();

        private final List<PushMark> matched = new ArrayList<>();

        /** Whether another file of this push begins with all of these ticks. */
        boolean isInAnother;

        /** Which curves a rates file gives depends on the files beside it, and a curve sent twice changes nothing. */
        private boolean isOnlyRates = true;

        Part(Key key, MarketTime time) {
            this.key = key;
            lateness = new Lateness(time);
        }

        /** The longest held mark that the file continues. */
        @Nullable
        PushMark resumeAfter() {
            return matched.isEmpty() ? null : matched.get(matched.size() - 1);
        }

        long newTicks() {
            PushMark mark = resumeAfter();
            return isInAnother ? 0 : whole.ticks() - (mark == null ? 0 : mark.ticks());
        }
    }

    private PushPlan(TickSource rows, Function<MarketId, Held> heldBy) {
        this.rows = rows;
        this.heldBy = heldBy;
    }

    static PushPlan of(TickSource rows, Function<MarketId, Held> heldBy) {
        PushPlan survey = new PushPlan(rows, heldBy);
        rows.forEach(survey::read);
        if (survey.parts.isEmpty()) {
            throw new BadInputException("the input holds no ticks");
        }
        survey.findCopies();
        return survey;
    }

    Collection<Part> parts() {
        return parts.values();
    }

    Set<MarketId> markets() {
        return held.keySet();
    }

    long lastMillis() {
        return lastMillis;
    }

    /** Whether the market has yet to close the cuts up to the last tick of this push. */
    boolean needsClosing(MarketId market) {
        return lastMillis > Objects.requireNonNull(held.get(market)).time().closedMillis();
    }

    /** Refuses a file whose new quotes for a market are all too old: they would stand in for today's prices. */
    void requireNoneStale() {
        for (Part part : parts.values()) {
            Lateness lateness = part.lateness;
            if (part.newTicks() > 0 && lateness.hasOnlyStaleQuotes() && !isResumed(part)) {
                throw new BadInputException(rows.nameOf(part.key.file()) + " is too old for " + part.key.market()
                        + ": its new quotes end at " + Millis.iso(lateness.lastQuoteMillis())
                        + ", and the market has closed its cuts through "
                        + Millis.iso(lateness.market().closedMillis())
                        + ". They would get no history and would spoil later values, so nothing was stored."
                        + " Push files oldest first, or load this one into another market");
            }
        }
    }

    /** A warning for each file and market with new ticks whose cuts are closed. */
    List<String> lateWarnings() {
        return parts.values().stream()
                .filter(part -> part.newTicks() > 0 && part.lateness.lateTicks() > 0)
                .map(part -> String.format(
                        Locale.ROOT,
                        "%s has %,d late %s: %s has closed its cuts through %s, so they count toward its next cut",
                        rows.nameOf(part.key.file()),
                        part.lateness.lateTicks(),
                        part.lateness.lateTicks() == 1 ? "tick" : "ticks",
                        part.key.market(),
                        Millis.iso(part.lateness.market().closedMillis())))
                .toList();
    }

    /** Whether the file was left half sent, and nothing but this push's own ticks has moved the market on since. */
    private boolean isResumed(Part part) {
        PushMark resume = part.resumeAfter();
        long staleBeforeMillis = part.lateness.market().staleBeforeMillis();
        return resume != null
                && !resume.end()
                && parts.values().stream()
                        .filter(other -> other.key.market().equals(part.key.market()))
                        .anyMatch(other -> other.lateness.storedThroughMillis() >= staleBeforeMillis);
    }

    /** Refuses a file that begins like one pushed before, and then parts from it: its ticks would count twice. */
    void requireNoneAltered() {
        for (Part part : parts.values()) {
            PushMark resume = part.resumeAfter();
            // Nothing was pushed beyond a mark in mid-file, or it would have been replaced.
            if (part.newTicks() == 0 || part.isOnlyRates || (resume != null && !resume.end())) {
                continue;
            }
            long resumeTicks = resume == null ? 0 : resume.ticks();
            Optional<PushMark> rival = part.alike.values().stream()
                    .flatMap(List::stream)
                    .filter(mark -> mark.ticks() > resumeTicks)
                    .filter(mark -> parts.values().stream()
                            .noneMatch(other -> other.matched.contains(mark) && isBeside(part, other)))
                    .min(Comparator.comparingLong(PushMark::ticks));
            if (rival.isPresent()) {
                throw altered(part, rival.get());
            }
        }
    }

    /** A file that this same push has only half sent is a neighbour of the part, and not an older form of it. */
    private static boolean isBeside(Part part, Part other) {
        PushMark reached = other.resumeAfter();
        return part.resumeAfter() == null && reached != null && !reached.end();
    }

    private BadInputException altered(Part part, PushMark pushed) {
        String cause = part.whole.ticks() < pushed.ticks()
                ? "it has " + part.whole.ticks() + " ticks where that had " + pushed.ticks() + ", so it was shortened"
                : "it differs within the first " + pushed.ticks()
                        + " ticks, so it was edited or is read with other options";
        return new BadInputException(rows.nameOf(part.key.file()) + " begins like a file that " + part.key.market()
                + " has taken up to " + Millis.iso(pushed.lastTimeMillis()) + ", but " + cause
                + ". Stored ticks never change. If it is another file after all, add --as-new");
    }

    private void read(TickSource.Row row) {
        lastMillis = Math.max(lastMillis, row.tick().timeMillis());
        Held market = held.computeIfAbsent(row.market(), heldBy);
        Part part = parts.computeIfAbsent(new Key(row.file(), row.market()), key -> new Part(key, market.time()));
        part.lateness.add(row.tick());
        part.whole.add(row.tick(), RunningHash.lineOf(row.tick()));
        part.isOnlyRates &= row.tick().unpinned() instanceof Tick.Rates;
        if (part.whole.ticks() == 1) {
            part.alike.putAll(market.marks().stream()
                    .filter(mark -> mark.source().equals(part.whole.source()))
                    .collect(Collectors.groupingBy(PushMark::ticks)));
        }
        for (PushMark mark : part.alike.getOrDefault(part.whole.ticks(), List.of())) {
            if (mark.hash().equals(part.whole.hash())) {
                part.matched.add(mark);
                part.lateness.markStored();
            }
        }
    }

    /** Marks each part that is a copy of another, or of its beginning. Telling needs a further reading. */
    private void findCopies() {
        Map<Key, List<Part>> rivals = new HashMap<>();
        for (Part part : parts.values()) {
            List<Part> shorter = parts.values().stream()
                    .filter(other -> mayBeStartOf(other, part))
                    .toList();
            if (!shorter.isEmpty()) {
                rivals.put(part.key, shorter);
            }
        }
        if (rivals.isEmpty()) {
            return;
        }
        Map<Key, RunningHash> hashes = new HashMap<>();
        rows.forEach(row -> {
            Key key = new Key(row.file(), row.market());
            List<Part> shorter = rivals.get(key);
            if (shorter != null) {
                RunningHash hash = hashes.computeIfAbsent(key, unused -> new RunningHash());
                hash.add(row.tick(), RunningHash.lineOf(row.tick()));
                for (Part other : shorter) {
                    other.isInAnother |= other.whole.ticks() == hash.ticks()
                            && other.whole.hash().equals(hash.hash());
                }
            }
        });
    }

    private static boolean mayBeStartOf(Part one, Part other) {
        return one.key.market().equals(other.key.market())
                && one.whole.source().equals(other.whole.source())
                && (one.whole.ticks() < other.whole.ticks()
                        || (one.whole.ticks() == other.whole.ticks() && one.key.file() > other.key.file()));
    }
}
