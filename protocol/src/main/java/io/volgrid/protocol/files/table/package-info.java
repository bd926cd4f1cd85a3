/** Internal. Finds a table's header and column roles, parses its cells, and puts its rows in time order. */
package io.volgrid.protocol.files.table;
