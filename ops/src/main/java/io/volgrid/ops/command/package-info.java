/** Internal. What the commands share: the console, exit codes, options for reading files, and tables. */
package io.volgrid.ops.command;
