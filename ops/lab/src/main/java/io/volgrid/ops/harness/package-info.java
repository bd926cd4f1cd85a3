/** Internal. Node processes, a PostgreSQL server and an HTTP client, for benchmarks, the fault test and tests. */
package io.volgrid.ops.harness;
