/**
 * Markets whose ticks are derived from other markets: composites and pools.
 *
 * <p>Times are in milliseconds since 1970 UTC. Nothing may be null unless it is marked {@code @Nullable}.
 * {@link Composite} and {@link Pool} are immutable definitions for an index plan. {@link CompositeTicks} and
 * {@link PoolTicks} hold state, and must be used by one thread at a time.
 */
package io.volgrid.calculators.derived;
