/** The Market entity: it orders and stores ticks, closes cuts, and sees each cut through to publication. Internal. */
package io.volgrid.node.market;
