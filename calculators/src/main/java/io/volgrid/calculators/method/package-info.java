/** Internal. The interface that a method implements, its inputs and results, and the steps that methods share. */
package io.volgrid.calculators.method;
