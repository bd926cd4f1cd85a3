/** Internal. A seeded venue whose true volatility is known, for the demo, tests and benchmarks. */
package io.volgrid.ops.sim;
