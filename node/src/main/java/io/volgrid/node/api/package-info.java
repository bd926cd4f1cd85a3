/** What a running node offers to its HTTP routes and its feeds. Internal. */
package io.volgrid.node.api;
