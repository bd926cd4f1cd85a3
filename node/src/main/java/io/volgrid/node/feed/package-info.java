/** The interface between a live feed and its market, and the settings of feeds. Internal. */
package io.volgrid.node.feed;
