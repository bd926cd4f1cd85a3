package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.protocol.venue.SizeUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The instruments defined by the listing files, for the readers of price files to look up. */
public final class Catalog {
    private final Map<String, NavigableMap<Long, Optional<Instrument>>> byId = new HashMap<>();
    private final Map<String, Instrument> byName = new HashMap<>();
    private final Map<String, SizeUnit> units = new HashMap<>();

    /** Defines a Databento id from a time on; the instrument is null for a spread. False if nothing changed. */
    public boolean define(String id, long timeMillis, @Nullable Instrument instrument) {
        Optional<Instrument> definition = Optional.ofNullable(instrument);
        NavigableMap<Long, Optional<Instrument>> history = byId.computeIfAbsent(id, unused -> new TreeMap<>());
        Map.Entry<Long, Optional<Instrument>> before = history.floorEntry(timeMillis);
        if (before != null && before.getValue().equals(definition) && history.higherKey(timeMillis) == null) {
            return false;
        }
        history.put(timeMillis, definition);
        definition.ifPresent(listed -> byName.put(listed.name(), listed));
        return true;
    }

    public boolean hasId(String id) {
        return byId.containsKey(id);
    }

    /** The id's definition at the time, or its first if the time is earlier. Null for a spread or an unknown id. */
    public @Nullable Instrument withId(String id, long timeMillis) {
        NavigableMap<Long, Optional<Instrument>> history = byId.get(id);
        if (history == null) {
            return null;
        }
        Map.Entry<Long, Optional<Instrument>> current = history.floorEntry(timeMillis);
        return (current == null ? history.firstEntry() : current).getValue().orElse(null);
    }

    public @Nullable Instrument named(@Nullable String name) {
        return byName.get(name);
    }

    /** Records an OKX contract's size. It also applies to unlisted contracts of the same family. */
    public void setUnit(Instrument instrument, SizeUnit unit) {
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
