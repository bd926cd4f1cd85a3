/** Internal. The US dollar yield curve, from SOFR and Treasury yields. */
package io.volgrid.calculators.rates;
