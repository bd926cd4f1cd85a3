/** Markets whose ticks are made from other markets: composites and pools. */
package io.volgrid.calculators.derived;
