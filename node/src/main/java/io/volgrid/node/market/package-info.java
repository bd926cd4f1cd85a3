/** The Market entity, its persistent log, the requests that it serves, and its running feeds. Internal. */
package io.volgrid.node.market;
