/** A market's analytics as JSON. Internal. */
package io.volgrid.protocol.analytics;
