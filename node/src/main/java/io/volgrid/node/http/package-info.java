/** The HTTP routes and the page. Internal. */
package io.volgrid.node.http;
