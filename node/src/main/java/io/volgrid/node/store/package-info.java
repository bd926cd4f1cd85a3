/** The database: PostgreSQL for a cluster, an SQLite file for one node. All calls block. Internal. */
package io.volgrid.node.store;
