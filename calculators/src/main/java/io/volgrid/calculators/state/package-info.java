/**
 * The four states that a tick passes through. The cluster wraps each in an actor and the engine calls them in turn,
 * so both give the same bits. Internal: public only so that the other modules can reach it.
 */
package io.volgrid.calculators.state;
