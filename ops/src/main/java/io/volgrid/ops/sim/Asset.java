package io.volgrid.ops.sim;

import io.volgrid.calculators.model.MarketId;

/** Plausible round figures for a simulated asset. {@code lotCoins} is the smallest size quoted. */
record Asset(double spot, double volatility, double supplyCoins, double lotCoins) {
    static Asset of(MarketId market) {
        return switch (market.asset()) {
            case "btc" -> new Asset(90_000, 0.5, 20_000_000, 1);
            case "eth" -> new Asset(3_000, 0.7, 120_000_000, 10);
            default -> new Asset(150, 0.8, 500_000_000, 100);
        };
    }
}
