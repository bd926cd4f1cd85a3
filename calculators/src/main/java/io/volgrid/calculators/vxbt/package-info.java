/** Internal. VXBT and BVIN: Cboe's VIX rules on mid prices, at any tenor. */
package io.volgrid.calculators.vxbt;
