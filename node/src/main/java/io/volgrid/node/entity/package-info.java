/** The Instrument, Expiry and Index entities: thin shells around the state classes in calculators. Internal. */
package io.volgrid.node.entity;
