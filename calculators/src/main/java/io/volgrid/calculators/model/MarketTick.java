package io.volgrid.calculators.model;

/** A tick and the market that it belongs to. */
public record MarketTick(MarketId market, Tick tick) {}
