/** The HTTP API and the web page. Internal. */
package io.volgrid.node.http;
