/** The stored formats. Each carries a version, and every released version stays readable. Internal. */
package io.volgrid.protocol.stored;
