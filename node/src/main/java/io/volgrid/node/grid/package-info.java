/** Implements {@link io.volgrid.node.api.Grid}: sends batches to their markets and answers reads. Internal. */
package io.volgrid.node.grid;
