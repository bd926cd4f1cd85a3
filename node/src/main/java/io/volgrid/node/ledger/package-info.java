/** Checks tick batches against a market's ledger and builds the events of its log. Uses no Akka. Internal. */
package io.volgrid.node.ledger;
