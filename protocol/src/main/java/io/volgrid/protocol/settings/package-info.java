/** Internal. Reads the indices, markets, composites and pools of a settings file. */
package io.volgrid.protocol.settings;
