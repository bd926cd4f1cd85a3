/** Internal. The rules that give a value its warnings. {@link CheckedCalculator} applies them to every method. */
package io.volgrid.calculators.quality;
