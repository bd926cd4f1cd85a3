package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Akka 2.6 gets no more fixes, so the features with known vulnerabilities must stay off in a running node. */
class AkkaFeaturesTest {
    private static Config effective;

    @BeforeAll
    static void readTheSettingsOfARunningNode(@TempDir Path data) {
        Config given = ConfigFactory.parseMap(Map.of("volgrid.port", 0, "volgrid.data", data.toString()));
        try (Node node = Node.start(NodeSetup.of(given, List.of()))) {
            effective = node.system().settings().config();
        }
    }

    /** CVE-2023-31442. */
    @Test
    void hostsAreResolvedByTheJdkAndNotByAsyncDns() {
        assertEquals("inet-address", effective.getString("akka.io.dns.resolver"));
    }

    /** CVE-2023-31442. The akka-dns discovery method uses async DNS whatever the resolver setting is. */
    @Test
    void discoveryDoesNotUseDns() {
        assertEquals(
                "kubernetes-api",
                effective.getString("akka.management.cluster.bootstrap.contact-point-discovery.discovery-method"));
        assertEquals("<method>", effective.getString("akka.discovery.method"), "Akka's placeholder for no default");
    }

    /** CVE-2023-44487. The setting covers the API's port and the management port. */
    @Test
    void http2IsOff() {
        assertFalse(effective.getBoolean("akka.http.server.preview.enable-http2"));
    }

    /** CVE-2023-45865. */
    @Test
    void theConfigurationIsNotLogged() {
        assertFalse(effective.getBoolean("akka.log-config-on-start"));
    }
}
