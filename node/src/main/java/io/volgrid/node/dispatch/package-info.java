/** Turns a market's stored log into messages for each cut, and writes its checkpoints. Internal. */
package io.volgrid.node.dispatch;
