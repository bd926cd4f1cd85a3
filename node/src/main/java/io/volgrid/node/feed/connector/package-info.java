/** What all venue feeds share: reconnecting, buffering, subscriptions, rate limits and sockets. Internal. */
package io.volgrid.node.feed.connector;
