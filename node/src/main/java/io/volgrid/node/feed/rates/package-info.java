/** The feed of SOFR and Treasury yields. Internal. */
package io.volgrid.node.feed.rates;
