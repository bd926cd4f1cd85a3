/** Internal. The commands that run a node or read its database: serve, verify and export. */
package io.volgrid.ops.serve;
