/** The vocabulary shared by every part: markets, instruments, ticks, settings and values. */
package io.volgrid.calculators.model;
