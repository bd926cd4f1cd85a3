/** The single-threaded engine: the cluster's own state classes, wired together without actors. */
package io.volgrid.calculators.engine;
