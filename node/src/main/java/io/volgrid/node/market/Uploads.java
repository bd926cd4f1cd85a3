package io.volgrid.node.market;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.binary.TickBlock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Joins the batches that reach a market in parts. */
final class Uploads {
    private static final long TIMEOUT_MILLIS = 30 * Millis.SECOND;

    private record Upload(long startedMillis, List<TickBlock> parts) {}

    private final Map<String, Upload> unfinished = new HashMap<>();

    /** Buffers a part that is not the last. */
    void add(Requests.Append part, long nowMillis) {
        unfinished
                .computeIfAbsent(part.upload(), id -> new Upload(nowMillis, new ArrayList<>()))
                .parts()
                .add(part.ticks());
    }

    /** The whole batch; empty if a part was lost. Parts from one sender are never reordered or duplicated. */
    Optional<List<Tick>> finish(Requests.Append last) {
        Upload upload = unfinished.remove(last.upload());
        List<TickBlock> earlier = upload == null ? List.of() : upload.parts();
        if (earlier.size() != last.part()) {
            return Optional.empty();
        }
        List<Tick> ticks = new ArrayList<>();
        earlier.forEach(part -> ticks.addAll(part.ticks()));
        ticks.addAll(last.ticks().ticks());
        return Optional.of(ticks);
    }

    void dropAbandoned(long nowMillis) {
        unfinished.values().removeIf(upload -> nowMillis - upload.startedMillis() > TIMEOUT_MILLIS);
    }
}
