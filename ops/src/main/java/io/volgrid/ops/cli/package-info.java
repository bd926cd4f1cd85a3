/** The command line. Internal. */
package io.volgrid.ops.cli;
