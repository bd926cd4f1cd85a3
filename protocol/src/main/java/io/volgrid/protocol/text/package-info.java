/** Internal. Ticks, times and numbers as text. */
package io.volgrid.protocol.text;
