/** Internal. Term structure, smile, adjusted deltas and the variance risk premium, as pure functions. */
package io.volgrid.calculators.analytics;
