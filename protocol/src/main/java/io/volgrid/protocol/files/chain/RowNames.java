package io.volgrid.protocol.files.chain;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.model.Instrument.Kind;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.files.source.FileInstruments;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.table.Cells;
import io.volgrid.protocol.files.table.Layout;
import io.volgrid.protocol.files.table.Role;
import io.volgrid.protocol.text.Decimals;
import io.volgrid.protocol.venue.QuotedInstrument;
import io.volgrid.protocol.venue.Symbols;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the instrument that a row is about: by its name, or else by its expiry, strike and type. */
public final class RowNames {
    private final Cells cells;
    private final ReadContext context;
    private final FileInstruments instruments;
    private final Expiries expiries;
    private final int venueColumn;
    private final int assetColumn;
    private final int expiryColumn;
    private final int strikeColumn;
    private final int typeColumn;
    private final boolean isTardis;
    private final boolean venueUnits;
    private final InstrumentCache cache = new InstrumentCache();
    private boolean hasReadableName;
    private @Nullable String unreadableName;
    private String venueText = "";
    private @Nullable String venue;

    public RowNames(Cells cells, Layout layout, ReadContext context) {
        this.cells = cells;
        this.context = context;
        instruments = new FileInstruments(context);
        expiries = new Expiries(cells, context);
        venueColumn = layout.column(Role.VENUE);
        assetColumn = layout.column(Role.ASSET);
        expiryColumn = layout.column(Role.EXPIRY);
        strikeColumn = layout.column(Role.STRIKE);
        typeColumn = layout.column(Role.TYPE);
        isTardis = cells.header().hasAll("exchange", "symbol", "localtimestamp");
        venueUnits = isTardis || cells.header().find("instid", "instrumentname") >= 0;
        venue = cells.header().find("instid") >= 0 ? "okx" : null;
    }

    /** The row's instrument, or null for a perpetual or the like. The side is null except in a wide chain. */
    public @Nullable QuotedInstrument find(int nameColumn, @Nullable Kind side, long timeMillis) {
        String rowVenue = rowVenue();
        QuotedInstrument recent = cache.get(cells.rows(), nameColumn);
        if (recent != null) {
            return recent;
        }
        String name = cells.text(nameColumn);
        QuotedInstrument named = name.isEmpty() ? null : instruments.named(name, rowVenue, venueUnits, timeMillis);
        if (named != null) {
            cache.put(cells.rows(), nameColumn, named);
            hasReadableName = true;
            refuseMixedNames();
            return named;
        }
        boolean hasParts = strikeColumn >= 0
                && (expiryColumn >= 0 || context.options().expiry() != null)
                && (typeColumn >= 0 || side != null);
        if (InstrumentNames.isUnused(name) || (isTardis && !hasParts) || name.matches("(?i)\\w+[-_]USD[CT]?")) {
            if (!hasParts || cells.text(strikeColumn).isEmpty()) {
                return null;
            }
        }
        if (!hasParts) {
            throw BadInputException.inField(
                    "instrument",
                    name.isEmpty()
                            ? "is blank"
                            : "'" + Spelling.shorten(name) + "' is not a Deribit or OKX name, such as"
                                    + " BTC-28APR23-30000-C: add columns for its expiry, strike and type");
        }
        unreadableName = isTardis ? null : name;
        refuseMixedNames();
        return fromParts(name, side != null ? side : kind(), timeMillis);
    }

    /** Refuses a damaged name among valid ones, which would otherwise be read with the wrong asset or currency. */
    private void refuseMixedNames() {
        String name = unreadableName;
        if (hasReadableName && name != null) {
            unreadableName = null;
            throw BadInputException.inField(
                    "instrument",
                    "is '" + Spelling.shorten(name) + "' in one row, but a Deribit or OKX name in others");
        }
    }

    /** The market of a row that has no instrument, or null if its asset is unknown. */
    @Nullable
    MarketId market(String name) {
        String asset = rowAsset(name);
        asset = asset != null ? asset : context.options().asset();
        return asset == null ? null : instruments.market(rowVenue(), asset);
    }

    private QuotedInstrument fromParts(String name, Kind kind, long timeMillis) {
        String parts = cells.text(expiryColumn) + "\n" + cells.text(strikeColumn) + "\n" + cells.text(assetColumn);
        String key = String.join("\n", name, kind.name(), parts, venueText);
        QuotedInstrument known = instruments.known(key);
        if (known != null) {
            return known;
        }
        MarketId market = market(name);
        String asset = market == null ? FileInstruments.UNNAMED_ASSET : market.asset();
        boolean isVenueKnown = context.options().venue() != null
                || venue != null
                || Set.of("btc", "eth").contains(asset)
                || context.options().quotedIn() == Currency.COIN;
        long expiryMillis = expiries.read(expiryColumn, isVenueKnown ? instruments.venue(venue) : null);
        double strike = kind == Kind.FUTURE ? 0 : cells.price(strikeColumn);
        if (strike == 0 && kind != Kind.FUTURE) {
            throw cells.fault(strikeColumn, "must be above zero");
        }
        String generatedName = asset.toUpperCase(Locale.ROOT) + "-"
                + Millis.iso(expiryMillis).replace(":00Z", "Z").replace("-", "").replace(":", "")
                + (kind == Kind.FUTURE
                        ? ""
                        : "-" + Decimals.format(strike) + "-" + kind.name().charAt(0));
        // Outside Tardis's files, a "symbol" is as likely to be the underlying's as the option's.
        Instrument instrument = new Instrument(
                isTardis ? name : generatedName, asset, kind, expiryMillis, strike, Currency.USD, null, null);
        return instruments.define(key, instrument, venue, timeMillis);
    }

    private Kind kind() {
        String text = cells.text(typeColumn);
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "call", "calls", "c", "ce" -> Kind.CALL;
            case "put", "puts", "p", "pe" -> Kind.PUT;
            case "future", "futures", "f" -> Kind.FUTURE;
            default -> throw cells.fault(typeColumn, "must be call or put, but is '" + Spelling.shorten(text) + "'");
        };
    }

    private @Nullable String rowAsset(String name) {
        String asset = Symbols.assetIn(cells.text(assetColumn));
        return asset != null ? asset : Symbols.assetIn(name);
    }

    private @Nullable String rowVenue() {
        if (venueColumn >= 0) {
            String text = cells.text(venueColumn);
            if (!text.equals(venueText)) {
                cache.clear();
                venueText = text;
                venue = Symbols.venueIn(text);
            }
        }
        return venue;
    }
}
