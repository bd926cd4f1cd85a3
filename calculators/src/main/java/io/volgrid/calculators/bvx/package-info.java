/** Internal. BVX: the log contract on prices from book depth, cut at five delta. */
package io.volgrid.calculators.bvx;
