package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.model.Instrument.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A market's live instruments by expiry, and which of them changed since the last cut. */
final class Directory {
    private final Map<String, Entry> entries = new HashMap<>();
    private final NavigableMap<Long, Group> groups = new TreeMap<>();
    private final List<Entry> touched = new ArrayList<>();
    private final List<String> dropped = new ArrayList<>();
    private boolean listingChanged;

    static final class Entry {
        Instrument instrument;
        private boolean touched;

        Entry(Instrument instrument) {
            this.instrument = instrument;
        }
    }

    /** The instruments that expire at one instant, and the properties of their chain. */
    static final class Group {
        private final SortedMap<String, Entry> members = new TreeMap<>();
        private final Set<String> removed = new LinkedHashSet<>();
        boolean hasOptions;
        Currency quotedIn = Currency.USD;

        @Nullable
        Boolean monthly;

        @Nullable
        String future;

        boolean namesFuture;

        /** The names removed since the last call, except those that were added again. */
        List<String> takeRemoved() {
            List<String> gone = removed.stream()
                    .filter(name -> !members.containsKey(name) && !name.equals(future))
                    .toList();
            removed.clear();
            return gone;
        }
    }

    Directory(List<Instrument> instruments) {
        instruments.forEach(this::define);
        takeChanges();
    }

    @Nullable
    Entry find(String name) {
        return entries.get(name);
    }

    Entry define(Instrument instrument) {
        Entry entry = entries.computeIfAbsent(instrument.name(), name -> new Entry(instrument));
        Group before = groups.get(entry.instrument.expiryMillis());
        if (before != null && before.members.remove(instrument.name()) != null) {
            before.removed.add(instrument.name());
        }
        entry.instrument = instrument;
        groups.computeIfAbsent(instrument.expiryMillis(), expiry -> new Group())
                .members
                .put(instrument.name(), entry);
        listingChanged = true;
        touch(entry);
        return entry;
    }

    void touch(Entry entry) {
        if (!entry.touched) {
            entry.touched = true;
            touched.add(entry);
        }
    }

    boolean hasChanges() {
        return !touched.isEmpty();
    }

    /** Drops every instrument that expires at or before the cut, and returns those expiries. */
    List<Long> expire(long cutMillis) {
        SortedMap<Long, Group> expired = groups.headMap(cutMillis, true);
        List<Long> expiries = List.copyOf(expired.keySet());
        for (Group group : expired.values()) {
            for (String name : group.members.keySet()) {
                entries.remove(name);
                dropped.add(name);
            }
            listingChanged = true;
        }
        expired.clear();
        return expiries;
    }

    List<String> takeDropped() {
        List<String> names = List.copyOf(dropped);
        dropped.clear();
        return names;
    }

    List<CutPlan.Change> takeChanges() {
        if (listingChanged) {
            groups.values().forEach(this::updateChainProperties);
            listingChanged = false;
        }
        List<CutPlan.Change> changes = new ArrayList<>(touched.size());
        for (Entry entry : touched) {
            entry.touched = false;
            if (entries.containsKey(entry.instrument.name())) {
                changes.add(placeOf(entry));
            }
        }
        touched.clear();
        return changes;
    }

    NavigableMap<Long, Group> groups() {
        return groups;
    }

    /** Every live instrument, by expiry and then by name. */
    List<Entry> all() {
        return groups.values().stream()
                .flatMap(group -> group.members.values().stream())
                .toList();
    }

    CutPlan.Change placeOf(Entry entry) {
        Instrument instrument = entry.instrument;
        if (instrument.kind() != Kind.FUTURE) {
            return new CutPlan.Change(instrument, List.of(instrument.expiryMillis()));
        }
        List<Long> users = new ArrayList<>();
        groups.forEach((expiry, group) -> {
            if (expiry == instrument.expiryMillis() || instrument.name().equals(group.future)) {
                users.add(expiry);
            }
        });
        return new CutPlan.Change(instrument, users);
    }

    /** A chain has one quote currency. If a venue lists both, the coin-quoted options are used, being more liquid. */
    private void updateChainProperties(Group group) {
        List<Instrument> listed =
                group.members.values().stream().map(entry -> entry.instrument).toList();
        List<Instrument> options =
                listed.stream().filter(option -> option.kind() != Kind.FUTURE).toList();
        group.hasOptions = !options.isEmpty();
        group.quotedIn =
                options.stream().anyMatch(option -> option.quotedIn() == Currency.COIN) ? Currency.COIN : Currency.USD;
        group.monthly = options.stream()
                .map(Instrument::monthly)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        Optional<Entry> named = options.stream()
                .filter(option -> option.quotedIn() == group.quotedIn)
                .map(Instrument::underlying)
                .map(entries::get)
                .filter(entry -> entry != null && entry.instrument.kind() == Kind.FUTURE)
                .findFirst();
        group.namesFuture = named.isPresent();
        Optional<Entry> future = named.or(() -> group.members.values().stream()
                .filter(entry -> entry.instrument.kind() == Kind.FUTURE)
                .findFirst());
        String name = future.map(entry -> entry.instrument.name()).orElse(null);
        if (!Objects.equals(name, group.future)) {
            group.future = name;
            // The expiry has not received this future's prices yet.
            future.ifPresent(this::touch);
        }
    }
}
