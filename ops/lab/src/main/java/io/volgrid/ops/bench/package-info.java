/** Internal. The benchmarks, each beside its baseline. */
package io.volgrid.ops.bench;
