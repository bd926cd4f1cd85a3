/** Internal. Reads option chains, books and trades from a table whose columns have roles. */
package io.volgrid.protocol.files.chain;
