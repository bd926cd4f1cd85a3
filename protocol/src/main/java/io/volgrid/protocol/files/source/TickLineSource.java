package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads tick lines, in file order. */
public final class TickLineSource implements Source {
    private static final Pattern FIRST_NAME = Pattern.compile("\"instrument\"\\s*:\\s*\"([^\"]{1,100})\"");

    private final ReadContext intake;
    private final Kind kind;
    private final FileInstruments contracts;
    private final String venue;
    private final TickLineReader reader;

    public TickLineSource(Opened opened, String head) {
        intake = opened.intake();
        kind = opened.file().canReopen() ? Kind.PRICES : Kind.LIVE_PRICES;
        contracts = new FileInstruments(intake);
        Matcher name = FIRST_NAME.matcher(head);
        venue = contracts.venue(name.find() ? InstrumentNames.venueOf(name.group(1)) : null);
        reader = TickLines.reader(opened.text(), intake.options.limits(), venue, intake.options.asset());
    }

    @Override
    public boolean read() throws IOException {
        Tick tick;
        try {
            tick = reader.nextUnplaced();
        } finally {
            intake.line = reader.lineNumber();
        }
        if (tick == null) {
            return false;
        }
        MarketId market = reader.market();
        Tick plain = tick.unpinned();
        Tick.OnInstrument priced = plain.priced();
        if (priced != null) {
            FileInstrument contract = contract(priced.instrument(), market, tick.dueMillis());
            boolean fits = contract != null && (market == null || market.equals(contract.market()));
            intake.entries.add(new Entry(
                    tick,
                    contract != null && market == null ? contract.market() : market,
                    contract != null && fits ? contract.instrument() : null,
                    intake.line));
            return true;
        }
        if (plain instanceof Tick.OnAsset about && market == null) {
            market = contracts.market(venue, about.asset());
        }
        if (plain instanceof Tick.Definition listed && market != null) {
            contracts.remember(
                    listed.instrument().name(),
                    new FileInstrument(listed.instrument(), market, FileInstrument.Unit.COIN));
        }
        intake.add(tick, market);
        return true;
    }

    @Override
    public Kind kind() {
        return kind;
    }

    private @Nullable FileInstrument contract(String name, @Nullable MarketId market, long timeMillis) {
        FileInstrument known = contracts.known(name);
        if (known != null) {
            // An earlier line's own market does not speak for this one, unless only that market defines the name.
            boolean isAstray = market == null && !known.market().venue().equals(venue);
            return isAstray
                    ? Objects.requireNonNullElse(contracts.named(name, venue, false, timeMillis), known)
                    : known;
        }
        boolean isElsewhere = market != null && !market.venue().equals(contracts.venue(market.venue()));
        return isElsewhere ? null : contracts.named(name, market == null ? venue : market.venue(), false, timeMillis);
    }
}
