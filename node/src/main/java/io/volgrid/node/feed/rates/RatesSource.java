package io.volgrid.node.feed.rates;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.protocol.files.TickFiles;
import io.volgrid.protocol.files.input.ReadListener;
import io.volgrid.protocol.files.input.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One address that serves SOFR or Treasury yields, and the rows last read from it. */
final class RatesSource {
    private static final String YEAR = "{year}";
    private static final Logger LOG = LoggerFactory.getLogger(RatesSource.class);
    private static final int TIMEOUT_MILLIS = 30_000;

    private final String template;
    private final long everyMillis;
    private final long retryMillis;
    private final long maxAgeMillis;
    private final AtomicBoolean fetching = new AtomicBoolean();
    private volatile long dueMillis = RateLimiter.steadyMillis();
    private volatile Reply reply = new Reply(List.of(), Millis.NEVER);

    /** The parser's warnings on the last good reply, so that fetching the same rows does not log them again. */
    private volatile Set<String> loggedWarnings = Set.of();

    record Reply(List<Tick.Rates> rows, long fetchedMillis) {}

    RatesSource(String template, FeedSettings settings) {
        this.template = template;
        everyMillis = settings.millis("every");
        retryMillis = settings.millis("retry");
        maxAgeMillis = settings.millis("max-age");
        address(0); // Rejects a malformed address at start-up.
    }

    /** The last good reply. Failed fetches do not clear it. */
    Reply reply() {
        return reply;
    }

    /** The latest row published at or before the time, unless it is older than {@code max-age}. */
    Optional<Tick.Rates> rowAt(Reply from, long timeMillis) {
        return from.rows().stream()
                .filter(row -> row.timeMillis() <= timeMillis && timeMillis - row.timeMillis() <= maxAgeMillis)
                .max(Comparator.comparingLong(Tick.Rates::timeMillis));
    }

    void refreshIfDue(Executor executor, Runnable onFailure) {
        if (RateLimiter.steadyMillis() >= dueMillis && fetching.compareAndSet(false, true)) {
            executor.execute(() -> {
                boolean fetched = refresh();
                dueMillis = RateLimiter.steadyMillis() + (fetched ? everyMillis : retryMillis);
                fetching.set(false);
                if (!fetched) {
                    onFailure.run();
                }
            });
        }
    }

    private boolean refresh() {
        long nowMillis = System.currentTimeMillis();
        List<Tick.Rates> rows = new ArrayList<>();
        Set<String> warnings = new LinkedHashSet<>();
        // In the first week of a year, fetch last year's file too, because the new one may be empty.
        for (URI address : new LinkedHashSet<>(List.of(address(nowMillis - 7 * Millis.DAY), address(nowMillis)))) {
            try {
                rows.addAll(parse(Download.get(address, TIMEOUT_MILLIS), warnings::add));
            } catch (IOException | UncheckedIOException | BadInputException e) {
                LOG.warn(
                        "no rates from {}{}; keeping the last ones: {}",
                        address.getHost(),
                        address.getRawPath(),
                        e.getMessage());
            } catch (RuntimeException e) {
                LOG.error("reading the rates from {} failed; keeping the last ones", address.getHost(), e);
            }
        }
        if (rows.isEmpty()) {
            return false;
        }
        for (String warning : warnings) {
            if (!loggedWarnings.contains(warning)) {
                LOG.warn("the rates from {}: {}", address(nowMillis).getHost(), warning);
            }
        }
        loggedWarnings = warnings;
        reply = new Reply(List.copyOf(rows), nowMillis);
        if (rowAt(reply, nowMillis).isEmpty()) {
            LOG.warn(
                    "the rates from {} have no row for the last {}",
                    address(nowMillis).getHost(),
                    Durations.format(maxAgeMillis));
        }
        return true;
    }

    private URI address(long timeMillis) {
        int year = Instant.ofEpochMilli(timeMillis).atOffset(ZoneOffset.UTC).getYear();
        return FeedSettings.parseAddress(template.replace(YEAR, Integer.toString(year)), "http");
    }

    private static List<Tick.Rates> parse(byte[] body, ReadListener listener) {
        List<Tick.Rates> rows = new ArrayList<>();
        ReadOptions options = ReadOptions.inferred(listener, new ByteArrayInputStream(body));
        try (TickFiles file = TickFiles.openStream("reply", options)) {
            for (MarketTick next = file.next(); next != null; next = file.next()) {
                if (next.tick() instanceof Tick.Rates rates) {
                    rows.add(rates);
                }
            }
        }
        if (rows.isEmpty()) {
            throw new BadInputException("the reply holds no rates");
        }
        return rows;
    }
}
