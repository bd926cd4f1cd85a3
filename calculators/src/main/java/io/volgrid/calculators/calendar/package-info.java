/** Internal. Trading hours, holidays and monthly expiries. */
package io.volgrid.calculators.calendar;
