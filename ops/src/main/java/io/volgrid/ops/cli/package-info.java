/** Internal. The entry point, the list of commands and tab completion. No command imports this package. */
package io.volgrid.ops.cli;
