/** Internal. Input limits, push marks and other small types that the node and the commands share. */
package io.volgrid.protocol;
