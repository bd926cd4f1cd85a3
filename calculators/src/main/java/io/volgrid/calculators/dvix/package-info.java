/** Internal. dVIX: the log contract as an integral around the day's mean forward, and its composite across assets. */
package io.volgrid.calculators.dvix;
