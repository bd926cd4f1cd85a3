/**
 * The single-threaded engine. It runs the same state classes as the cluster, without actors, and so gives the same
 * values. Start with {@link Engine} and {@link IndexPlan}.
 *
 * <p>Times are in milliseconds since 1970 UTC. Nothing may be null unless it is marked {@code @Nullable}.
 * {@link Engine}, {@link IndexPlan} and {@link IndexName} are immutable and thread-safe; any other object must be used
 * by one thread at a time. Listeners and consumers run on the calling thread. A member whose signature names an
 * internal type may change in any release.
 */
package io.volgrid.calculators.engine;
