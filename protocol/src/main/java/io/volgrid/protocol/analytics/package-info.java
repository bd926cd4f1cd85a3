/** Internal. A market's analytics as JSON. */
package io.volgrid.protocol.analytics;
