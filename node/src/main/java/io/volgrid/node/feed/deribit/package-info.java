/** The connection to Deribit, and its settings. Internal. */
package io.volgrid.node.feed.deribit;
