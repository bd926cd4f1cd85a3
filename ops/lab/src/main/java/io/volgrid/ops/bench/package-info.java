/** Internal. The {@code bench} command: a class ending in Bench for each benchmark, baselines and shared tools. */
package io.volgrid.ops.bench;
