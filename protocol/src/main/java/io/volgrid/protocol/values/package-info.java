/** Internal. Values and their explanations as JSON and CSV. */
package io.volgrid.protocol.values;
