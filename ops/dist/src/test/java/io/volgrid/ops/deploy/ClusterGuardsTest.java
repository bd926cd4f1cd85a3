package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.ops.command.Console;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mistakes in a node's cluster settings stop it before it binds a port or opens its database. */
class ClusterGuardsTest {
    @TempDir
    Path folder;

    @Test
    void aNonLoopbackClusterPortNeedsTlsOrATrustedNetwork() throws IOException {
        assertRefused("host = \"0.0.0.0\"", "Set up TLS");
        assertRefused("bind-host = \"0.0.0.0\"", "Set up TLS");
        assertRefused("host = \"0.0.0.0\", network-is-trusted = true", "cannot listen");
    }

    @Test
    void unusableTlsFilesAreRefusedWithTheCause() throws IOException {
        Certificates ours = Certificates.make(folder.resolve("ours"));
        Certificates other = Certificates.make(folder.resolve("other"));
        ours.openssl("genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out ec.key");
        Path key = ours.file("tls.key");
        Path certificate = ours.file("tls.crt");
        Path authority = ours.file("ca.crt");

        assertRefused(tls(key, certificate, authority), "cannot listen");
        assertRefused(tls(key, certificate, ours.file("absent")), "authority must name a readable PEM file");
        assertRefused(tls(ours.file("ec.key"), certificate, authority), "RSA key");
        assertRefused(tls(certificate, certificate, authority), "RSA key");
        assertRefused(tls(key, key, authority), "does not hold a certificate");
        assertRefused(tls(other.file("tls.key"), certificate, authority), "is not the key of");
        assertRefused(tls(key, certificate, other.file("ca.crt")), "was not signed by");
        ours.reissue(0, "DNS:volgrid");
        assertRefused(tls(key, certificate, authority), "is valid only from");
    }

    private static String tls(Path key, Path certificate, Path authority) {
        return "host = \"0.0.0.0\", tls { key = \"%s\", certificate = \"%s\", authority = \"%s\" }"
                .formatted(key, certificate, authority);
    }

    /** The test occupies the HTTP port, so settings that pass every check fail with "cannot listen". */
    private void assertRefused(String clusterSettings, String words) throws IOException {
        Path settings = Files.writeString(folder.resolve("node.conf"), "volgrid.cluster { " + clusterSettings + " }");
        try (ServerSocket held = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Tool.Result result = Tool.volgrid(
                    "serve", "--config", settings, "--port", held.getLocalPort(), "--data", folder.resolve("data"));

            assertEquals(Console.BAD_INPUT, result.status(), result.err());
            assertTrue(result.err().contains(words), result.err());
            assertFalse(Files.exists(folder.resolve("data")));
        }
    }
}
