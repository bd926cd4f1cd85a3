/** Internal. The demo command: one node on a simulated venue. */
package io.volgrid.ops.demo;
