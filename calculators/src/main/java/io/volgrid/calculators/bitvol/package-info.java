/** Internal. BitVol and EthVol: a simple variance swap on dragged prices. */
package io.volgrid.calculators.bitvol;
