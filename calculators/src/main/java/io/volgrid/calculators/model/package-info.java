/**
 * The types that every part of volgrid shares: markets, instruments, ticks, settings and values.
 *
 * <p>A time is in milliseconds since 1970 UTC and a duration in milliseconds, unless its name gives another unit.
 * Strikes, spot prices and forwards are in USD. Nothing may be null unless it is marked {@code @Nullable}. Every type
 * but {@link BadInputException} is immutable and safe to share between threads. A constructor throws
 * {@link BadInputException} for a value outside the limits that its type states.
 */
package io.volgrid.calculators.model;
