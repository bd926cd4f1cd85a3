/** Internal. One node on a simulated venue. */
package io.volgrid.ops.demo;
