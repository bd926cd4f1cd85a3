package io.volgrid.node.store;

import io.volgrid.protocol.binary.StoredFormatException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs one warning for each unreadable record that the node skips. The record is kept, so that verify reports it. */
public final class DamagedRecords {
    private static final Logger LOG = LoggerFactory.getLogger(DamagedRecords.class);
    private static final int MAX_WARNINGS = 1_000;

    private final Set<String> warned = new HashSet<>();

    /** Decodes a record. Damaged bytes can make a decoder throw anything, so every failure counts as damage. */
    static <T> T decode(String record, Supplier<T> decoder) {
        try {
            return decoder.get();
        } catch (RuntimeException e) {
            String cause = e instanceof StoredFormatException ? String.valueOf(e.getMessage()) : e.toString();
            throw new StoredFormatException(
                    record + " cannot be read: " + cause.lines().findFirst().orElse(""), e);
        }
    }

    /** The record, or empty after a warning if it cannot be read. */
    <T> Optional<T> skipIfDamaged(Supplier<T> record) {
        try {
            return Optional.of(record.get());
        } catch (StoredFormatException damage) {
            report(damage);
            return Optional.empty();
        }
    }

    public synchronized void report(StoredFormatException damage) {
        String message = String.valueOf(damage.getMessage());
        if (warned.size() < MAX_WARNINGS && warned.add(message)) {
            LOG.warn("{}. The node skips this record, and recalculates it from the log if possible", message);
        } else {
            LOG.debug("{}", message);
        }
    }
}
