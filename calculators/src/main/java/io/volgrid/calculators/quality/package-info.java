/** Internal. The rules that give a value its warnings. Every method gets them through {@link io.volgrid.calculators.warnings.CheckedCalculator}. */
package io.volgrid.calculators.quality;
