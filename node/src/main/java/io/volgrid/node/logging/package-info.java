/** Logback's setup: one line per event, on standard error. Internal. */
package io.volgrid.node.logging;
