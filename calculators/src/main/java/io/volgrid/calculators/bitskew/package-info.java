/** Internal. BitSkew and EthSkew: an arithmetic skewness swap on dragged prices. */
package io.volgrid.calculators.bitskew;
