package io.volgrid.node.cluster;

import akka.actor.Address;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * The nodes that a starting node tries to join.
 *
 * @param mayFound whether it founds a cluster when the database shows no live member
 */
public record Seeds(List<Address> addresses, BooleanSupplier mayFound) {
    public static final String SYSTEM_NAME = "volgrid";

    public static Address parse(String hostAndPort) {
        int colon = hostAndPort.lastIndexOf(':');
        return new Address(
                "akka",
                SYSTEM_NAME,
                hostAndPort.substring(0, colon),
                Integer.parseInt(hostAndPort.substring(colon + 1)));
    }
}
