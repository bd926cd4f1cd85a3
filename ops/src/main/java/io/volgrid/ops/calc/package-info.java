/** Internal. The commands that calculate from files or convert them, without a node or a database. */
package io.volgrid.ops.calc;
