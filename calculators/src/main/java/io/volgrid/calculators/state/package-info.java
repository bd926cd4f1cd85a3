/**
 * Internal. The four states that a tick passes through: market, instrument, expiry and index. The cluster wraps each in
 * an actor and the engine calls them in turn, so both give the same values, bit for bit.
 */
package io.volgrid.calculators.state;
