/** The Instrument, Expiry and Index entities, which wrap the state classes in calculators. Internal. */
package io.volgrid.node.entity;
