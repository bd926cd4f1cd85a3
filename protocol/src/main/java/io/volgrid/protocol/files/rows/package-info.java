/** Internal. Splits CSV and JSON into rows of cells, and sorts rows. */
package io.volgrid.protocol.files.rows;
