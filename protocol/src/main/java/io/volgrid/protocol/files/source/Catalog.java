package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.protocol.venue.SizeUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the lists of instruments among the files say, for the files of prices to look up. */
public final class Catalog {
    private final Map<String, NavigableMap<Long, Optional<Instrument>>> byId = new HashMap<>();
    private final Map<String, Instrument> byName = new HashMap<>();
    private final Map<String, SizeUnit> units = new HashMap<>();

    /** Notes what a Databento id means from a time on: nothing of use, for a spread. False if that was known. */
    public boolean define(String id, long timeMillis, @Nullable Instrument instrument) {
        Optional<Instrument> meaning = Optional.ofNullable(instrument);
        NavigableMap<Long, Optional<Instrument>> meanings = byId.computeIfAbsent(id, unused -> new TreeMap<>());
        Map.Entry<Long, Optional<Instrument>> before = meanings.floorEntry(timeMillis);
        if (before != null && before.getValue().equals(meaning) && meanings.higherKey(timeMillis) == null) {
            return false;
        }
        meanings.put(timeMillis, meaning);
        meaning.ifPresent(listed -> byName.put(listed.name(), listed));
        return true;
    }

    public boolean hasId(String id) {
        return byId.containsKey(id);
    }

    /** The id's meaning at the time; before its first definition, that one. Null for a spread or an unknown id. */
    public @Nullable Instrument withId(String id, long timeMillis) {
        NavigableMap<Long, Optional<Instrument>> meanings = byId.get(id);
        if (meanings == null) {
            return null;
        }
        Map.Entry<Long, Optional<Instrument>> current = meanings.floorEntry(timeMillis);
        return (current == null ? meanings.firstEntry() : current).getValue().orElse(null);
    }

    public @Nullable Instrument named(@Nullable String name) {
        return byName.get(name);
    }

    /** Notes an OKX contract's size, which holds for the rest of its family too unless they state their own. */
    public void size(Instrument instrument, SizeUnit unit) {
        units.put(instrument.name(), unit);
        units.put(family(instrument), unit);
    }

    @Nullable
    SizeUnit unit(Instrument instrument) {
        SizeUnit own = units.get(instrument.name());
        return own != null ? own : units.get(family(instrument));
    }

    private static String family(Instrument instrument) {
        String name = instrument.name();
        int secondDash = name.indexOf('-', name.indexOf('-') + 1);
        return name.substring(0, Math.max(secondDash, 0))
                + (instrument.kind() == Instrument.Kind.FUTURE ? " futures" : " options");
    }
}
