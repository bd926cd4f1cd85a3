/** Internal. What is known of each venue: its names, expiry hour, quote currency and parameter defaults. */
package io.volgrid.calculators.venue;
