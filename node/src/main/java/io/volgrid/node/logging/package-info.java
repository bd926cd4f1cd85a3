/** The node's log: standard error, one line an event, quiet when all is well. Internal. */
package io.volgrid.node.logging;
