package io.volgrid.protocol.recorded;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Tick;
import io.volgrid.testing.MarketData;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;

/** One market's real chain at one time, in a form that a test can damage. Prices are in coin, and 0 is none. */
final class RecordedChain {
    record Option(Instrument instrument, double bid, double ask, double last) {
        static Option tradedAtMid(Instrument instrument, double bid, double ask) {
            return new Option(instrument, bid, ask, bid > 0 && ask > 0 ? (bid + ask) / 2 : 0);
        }
    }

    final MarketId market;
    final long timeMillis;
    final List<Option> options = new ArrayList<>();
    final SortedMap<Long, Double> forwards = new TreeMap<>();
    double spot;

    private RecordedChain(MarketId market, long timeMillis) {
        this.market = market;
        this.timeMillis = timeMillis;
    }

    static List<RecordedChain> deribit2026() throws IOException {
        Map<String, RecordedChain> chains = new LinkedHashMap<>();
        readRows(MarketData.file("deribit-2026/btc-chains.csv.gz"), row -> {
            RecordedChain chain = chains.computeIfAbsent(
                    row.get("timestamp"),
                    time -> new RecordedChain(
                            MarketId.parse("deribit-btc"), Instant.parse(time).toEpochMilli()));
            long expiry = chain.add(row.get("instrument_name"), row.get("bid_price"), row.get("ask_price"));
            if (number(row.get("futures_price")) > 0) {
                chain.forwards.put(expiry, number(row.get("futures_price")));
            }
            chain.spot = number(row.get("index_price"));
        });
        return List.copyOf(chains.values());
    }

    /** OKX's files give spot and no forwards. Deribit's give no spot, so the nearest forward stands for it. */
    static List<RecordedChain> twoVenues() throws IOException {
        Map<String, RecordedChain> chains = new LinkedHashMap<>();
        for (String venue : List.of("deribit", "okx")) {
            for (int day = 4; day <= 13; day++) {
                readRows(MarketData.file("two-venues/%s-2026-07-%02d.csv.gz".formatted(venue, day)), row -> {
                    MarketId market = new MarketId(venue, row.get("underlying").equals("BTC") ? "btc" : "eth");
                    long time = Instant.parse(row.get("snapshot_utc").replace(' ', 'T') + "Z")
                            .toEpochMilli();
                    RecordedChain chain =
                            chains.computeIfAbsent(market + "/" + time, key -> new RecordedChain(market, time));
                    long expiry = chain.add(row.get("instrument"), row.get("bid"), row.get("ask"));
                    chain.spot = number(row.get("underlying_price"));
                    if (venue.equals("deribit")) {
                        chain.forwards.put(expiry, chain.spot);
                        chain.spot = chain.forwards.get(chain.forwards.firstKey());
                    }
                });
            }
        }
        return List.copyOf(chains.values());
    }

    RecordedChain copy() {
        RecordedChain copy = new RecordedChain(market, timeMillis);
        copy.options.addAll(options);
        copy.forwards.putAll(forwards);
        copy.spot = spot;
        return copy;
    }

    List<MarketTick> ticks() {
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Spot(timeMillis, market.asset(), spot)));
        forwards.forEach((expiry, price) -> ticks.add(new Tick.Forward(timeMillis, market.asset(), expiry, price)));
        for (Option option : options) {
            String name = option.instrument().name();
            ticks.add(new Tick.Definition(timeMillis, option.instrument()));
            if (option.last() > 0) {
                ticks.add(new Tick.Trade(timeMillis, name, option.last()));
            }
            ticks.add(new Tick.Quote(timeMillis, name, option.bid(), option.ask()));
        }
        return ticks.stream().map(tick -> new MarketTick(market, tick)).toList();
    }

    private long add(String name, String bid, String ask) {
        Instrument instrument = InstrumentNames.parse(name);
        options.add(Option.tradedAtMid(instrument, number(bid), number(ask)));
        return instrument.expiryMillis();
    }

    private static double number(String cell) {
        return cell.isEmpty() ? 0 : Double.parseDouble(cell);
    }

    private static void readRows(Path file, Consumer<Map<String, String>> out) throws IOException {
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(file)), StandardCharsets.UTF_8))) {
            String[] header = lines.readLine().split(",");
            lines.lines().map(line -> line.split(",", -1)).forEach(cells -> {
                Map<String, String> row = new HashMap<>();
                for (int i = 0; i < header.length; i++) {
                    row.put(header[i], cells[i]);
                }
                out.accept(row);
            });
        }
    }
}
