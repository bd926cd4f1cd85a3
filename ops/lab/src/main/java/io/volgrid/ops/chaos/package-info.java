/** The fault test, and the real processes and database that it runs on. All of it stays on loopback. Internal. */
package io.volgrid.ops.chaos;
