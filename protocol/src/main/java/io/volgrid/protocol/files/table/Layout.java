package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.source.ReadContext;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Assigns roles to a chain table's columns: from {@code --column}, from the header, or from a known layout. */
public final class Layout {
    private static final int WEB_EXPORT_WIDTH = 18;
    private static final List<String> CALL_WORDS = List.of("call", "calls", "c");
    private static final List<String> PUT_WORDS = List.of("put", "puts", "p");

    private final Header header;
    private final Map<Role, Integer> shared = new EnumMap<>(Role.class);
    private final Map<Role, Integer> calls = new EnumMap<>(Role.class);
    private final Map<Role, Integer> puts = new EnumMap<>(Role.class);
    private final Map<Role, Integer> duplicates = new EnumMap<>(Role.class);
    private final Set<Integer> taken = new HashSet<>();
    private final Set<Role> chosen = EnumSet.noneOf(Role.class);
    private final SortedMap<String, String> absent = new TreeMap<>();
    private boolean sidesAssumed;

    /**
     * Matches the header to roles.
     *
     * @param above the cells of the row above the header, which may say "Calls" and "Puts"
     * @param below the cells of the first row
     */
    Layout(Header header, List<String> above, List<String> below, Map<String, String> given) {
        this.header = header;
        given.forEach(this::assign);
        chosen.addAll(shared.keySet());
        int end = webExportEnd(below);
        if (end > 0) {
            put(shared, Role.INSTRUMENT, 0);
            put(shared, Role.LAST, end - 8);
            put(shared, Role.BID_SIZE, end - 7);
            put(shared, Role.BID, end - 5);
            put(shared, Role.ASK, end - 3);
            put(shared, Role.ASK_SIZE, end - 1);
            return;
        }
        for (Role role : Role.PER_SIDE) {
            put(calls, role, findSided(role, CALL_WORDS));
            put(puts, role, findSided(role, PUT_WORDS));
        }
        for (Role role : Role.values()) {
            findShared(role);
        }
        if (!isWide() && has(Role.STRIKE) && !has(Role.TYPE) && hasPrices(duplicates)) {
            splitDuplicates(above);
        }
    }

    /** The role's column, or -1. */
    public int column(Role role) {
        return shared.getOrDefault(role, -1);
    }

    /** The role's column for the call or put side of a wide chain. The side is null for any other table. */
    public int column(Role role, Instrument.@Nullable Kind side) {
        if (side == null) {
            return column(role);
        }
        return (side == Instrument.Kind.CALL ? calls : puts)
                .getOrDefault(role, role == Role.INSTRUMENT ? column(role) : -1);
    }

    /** A second column with the role, for rows that leave the first blank; or -1. */
    public int fallback(Role role) {
        boolean isKnownHeader = has(role) && role.keys().contains(header.key(column(role)));
        return isKnownHeader && role.keys().indexOf(header.key(column(role))) == 0
                ? findUnassigned(role.keys().get(1), 0)
                : -1;
    }

    public boolean has(Role role) {
        return shared.containsKey(role);
    }

    /** Whether the user named the role's column. */
    public boolean isChosen(Role role) {
        return chosen.contains(role);
    }

    public boolean isWide() {
        return hasPrices(calls) && hasPrices(puts);
    }

    /** How many columns have a role. A header has several; a title or a row of data has none or one. */
    int matches() {
        return taken.size();
    }

    /** Refuses a table that lacks a required column, and names the option that supplies it. */
    public void check(ReadContext context) {
        absent.forEach((role, name) -> {
            String cause = "--column " + role + "=" + Spelling.shorten(name) + " names no column; they are: " + header;
            Role meant = Role.of(Header.key(role));
            if (meant == null || !has(meant)) {
                throw new FileFault(cause);
            }
            context.warnOnce(cause + ". Using '" + header.name(column(meant)) + "'");
        });
        duplicates.forEach((role, duplicate) -> {
            throw new FileFault("two columns are named '" + header.name(duplicate) + "': choose one with --column "
                    + role.label() + "=#" + (column(role) + 1) + " or #" + (duplicate + 1));
        });
        boolean isNamed = has(Role.INSTRUMENT) || calls.containsKey(Role.INSTRUMENT);
        boolean isPriced = isWide() || hasPrices(shared) || has(Role.PRICE);
        if (!isPriced && (!has(Role.SPOT) || has(Role.STRIKE)) && !(isNamed && has(Role.FORWARD))) {
            throw missing("prices", "bid=HEADER --column ask=HEADER");
        }
        if (isPriced && !isNamed) {
            checkParts(context.options());
        }
        checkBothSides(Role.BID, Role.ASK);
        checkBothSides(Role.BIDS, Role.ASKS);
        if (!has(Role.TIME) && context.options().atMillis() == null) {
            throw new FileFault("there is no time column: give the time of these quotes with --at TIME, or name the"
                    + " column with --column time=HEADER");
        }
        if (sidesAssumed) {
            context.warnOnce("the header does not say which side is which: calls are taken to come first. If not, use"
                    + " --column call_bid=#N and the like");
        }
    }

    private void checkParts(ReadOptions options) {
        if (!has(Role.STRIKE)) {
            throw missing("instrument name, nor for a strike", "instrument=HEADER");
        }
        if (!has(Role.EXPIRY) && options.expiry() == null) {
            throw missing("expiry (for a single one, give --expiry TIME)", "expiry=HEADER");
        }
        if (!has(Role.TYPE) && !isWide()) {
            throw missing("type, call or put", "type=HEADER");
        }
    }

    private void checkBothSides(Role bid, Role ask) {
        for (Map<Role, Integer> side : isWide() ? List.of(calls, puts) : List.of(shared)) {
            if (side.containsKey(bid) != side.containsKey(ask)) {
                String missingRole = (side.containsKey(bid) ? ask : bid).label();
                String prefix = side.equals(calls) ? "call_" : "put_";
                throw missing(missingRole, (isWide() ? prefix : "") + missingRole + "=HEADER");
            }
        }
    }

    private FileFault missing(String what, String option) {
        return new FileFault("no column was found for the " + what + ": name it with --column " + option
                + ". The columns are: " + header);
    }

    private boolean hasPrices(Map<Role, Integer> side) {
        return Stream.of(Role.BID, Role.ASK, Role.LAST, Role.BIDS, Role.ASKS).anyMatch(side::containsKey)
                || (side.equals(shared) && header.find("bids0price") >= 0);
    }

    private void assign(String roleName, String headerName) {
        String key = Header.key(roleName);
        Map<Role, Integer> side = shared;
        Role role = Role.of(key);
        if (role == null && (key.startsWith("call") || key.startsWith("put"))) {
            side = key.startsWith("call") ? calls : puts;
            role = Role.of(key.substring(key.startsWith("call") ? 4 : 3));
        }
        if (role == null) {
            List<String> valid = Stream.of(Role.values()).map(Role::label).toList();
            throw new FileFault(
                    "--column: " + Spelling.unknown("role", roleName, valid).getMessage());
        }
        int column = header.findByUserText(headerName);
        if (column < 0) {
            absent.put(roleName, headerName);
        }
        put(side, role, column);
    }

    private void put(Map<Role, Integer> side, Role role, int column) {
        if (column >= 0 && side.putIfAbsent(role, column) == null) {
            taken.add(column);
        }
    }

    private void findShared(Role role) {
        for (String key : role.keys()) {
            int column = has(role) ? -1 : findUnassigned(key, 0);
            if (column >= 0) {
                put(shared, role, column);
                int duplicate = findUnassigned(key, column + 1);
                if (duplicate >= 0 && Role.PER_SIDE.contains(role)) {
                    duplicates.put(role, duplicate);
                }
            }
        }
    }

    private int findSided(Role role, List<String> words) {
        List<String> keys = role.keys();
        for (int column = 0; column < header.size(); column++) {
            String key = header.key(column);
            for (String word : words) {
                boolean leads = key.startsWith(word) && keys.contains(key.substring(word.length()));
                boolean trails = key.endsWith(word) && keys.contains(key.substring(0, key.length() - word.length()));
                if ((leads || trails) && !taken.contains(column)) {
                    return column;
                }
            }
        }
        return -1;
    }

    private int findUnassigned(String key, int from) {
        for (int column = from; column < header.size(); column++) {
            if (header.key(column).equals(key) && !taken.contains(column)) {
                return column;
            }
        }
        return -1;
    }

    /** Handles calls and puts that stand side by side under the same headers. */
    private void splitDuplicates(List<String> above) {
        List<String> labels = Stream.concat(
                        above.stream().map(Header::key),
                        IntStream.range(0, header.size()).mapToObj(header::key))
                .filter(key -> key.matches("(call|put)(s|options)?"))
                .toList();
        sidesAssumed = labels.isEmpty();
        boolean callsFirst = sidesAssumed || labels.get(0).startsWith("call");
        duplicates.forEach((role, duplicate) -> {
            put(callsFirst ? calls : puts, role, column(role));
            put(callsFirst ? puts : calls, role, duplicate);
            shared.remove(role);
        });
        duplicates.clear();
    }

    /**
     * Deribit's web export has headers in the user's language, but always the columns last, size, IV, bid, mark, ask,
     * IV, size. Returns the column after those, or 0 for any other table.
     */
    private int webExportEnd(List<String> below) {
        if (below.isEmpty()
                || header.find("timestamp", "time") >= 0
                || !below.get(0).matches("(?i)\\w+-\\d{1,2}[a-z]{3}\\d\\d-[\\dd.]+-[cp]")) {
            return 0;
        }
        int bid = header.find("bid");
        for (int end = header.size(); end >= 9; end--) {
            boolean sizeTwice =
                    !header.key(end - 1).isEmpty() && header.key(end - 1).equals(header.key(end - 7));
            boolean isExportWidth = end == WEB_EXPORT_WIDTH && header.key(9).contains("delta");
            if ((sizeTwice || isExportWidth) && (bid < 0 || bid == end - 5)) {
                return end;
            }
        }
        return 0;
    }
}
