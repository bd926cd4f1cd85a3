/** The node's Prometheus metrics. Internal. */
package io.volgrid.node.metrics;
