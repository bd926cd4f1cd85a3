/** Internal. What a method is given and what it must answer, with the steps that several methods share. */
package io.volgrid.calculators.method;
