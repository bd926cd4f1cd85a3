package io.volgrid.node.feed.deribit;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.protocol.venue.deribit.PlatformState;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Deribit's channel names for one market. BTC and ETH use the inverse instruments, and other assets the USDC ones. */
record DeribitChannels(String asset, String interval) {
    static final List<String> KINDS = List.of("option", "future");

    String currency() {
        return isInverse() ? asset.toUpperCase(Locale.ROOT) : "USDC";
    }

    String priceIndex() {
        return asset + (isInverse() ? "_usd" : "_usdc");
    }

    boolean covers(Instrument instrument) {
        return instrument.name().startsWith(asset.toUpperCase(Locale.ROOT) + (isInverse() ? "-" : "_USDC-"));
    }

    String trades(String kind) {
        return "trades." + kind + "." + currency() + "." + interval;
    }

    String book(String instrument) {
        return "book." + instrument + "." + interval;
    }

    /** Tickers supply only the forward and the initial last price, so the slow channel is enough. */
    String ticker(String instrument) {
        return "ticker." + instrument + ".agg2";
    }

    /** The channels of market data and of the venue's state that are not specific to one instrument. */
    List<String> general() {
        List<String> channels = new ArrayList<>(List.of("deribit_price_index." + priceIndex(), PlatformState.CHANNEL));
        KINDS.forEach(kind -> channels.add(trades(kind)));
        return channels;
    }

    /** The channels on which the venue announces new instruments. */
    List<String> announcements() {
        List<String> channels = new ArrayList<>();
        for (String kind : KINDS) {
            channels.add("instrument.state." + kind + "." + currency());
            channels.add("instrument.creation." + kind + "." + currency());
        }
        return channels;
    }

    private boolean isInverse() {
        return asset.equals("btc") || asset.equals("eth");
    }
}
