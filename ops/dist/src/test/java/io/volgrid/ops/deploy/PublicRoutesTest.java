package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.gatewayapi.v1.HTTPRoute;
import io.fabric8.kubernetes.api.model.gatewayapi.v1.HTTPRouteRule;
import io.fabric8.kubernetes.api.model.networking.v1.HTTPIngressPath;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressRule;
import io.volgrid.ops.harness.NodeClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which of a node's routes the Ingress and the HTTPRoute pass on, by the matching rules of their specifications. */
class PublicRoutesTest {
    private static final Path API = Tool.PROJECT.resolve("node/src/main/resources/io/volgrid/node/http/openapi.json");

    @TempDir
    Path folder;

    @Test
    void theIngressPassesEveryRouteButTheOperators() throws IOException {
        Manifests built = Manifests.build(folder, "production", "ingress");
        var ingress = built.named(Ingress.class, "volgrid").getSpec();
        List<Predicate<String>> matches = new ArrayList<>();
        for (IngressRule rule : ingress.getRules()) {
            for (HTTPIngressPath path : rule.getHttp().getPaths()) {
                var backend = path.getBackend().getService();
                assertEquals(
                        portOf(built, backend.getName()).getName(),
                        backend.getPort().getName());
                matches.add(match(path.getPathType(), path.getPath()));
            }
        }

        assertNull(ingress.getDefaultBackend());
        assertOnlyTheOperatorsRoutesAreLeftOut(matches);
    }

    @Test
    void theHttpRoutePassesEveryRouteButTheOperators() throws IOException {
        Manifests built = Manifests.build(folder, "production", "gateway");
        List<Predicate<String>> matches = new ArrayList<>();
        for (HTTPRouteRule rule :
                built.named(HTTPRoute.class, "volgrid").getSpec().getRules()) {
            var backend = rule.getBackendRefs().get(0);
            assertEquals(portOf(built, backend.getName()).getPort(), backend.getPort());
            assertFalse(rule.getMatches().isEmpty(), "a rule without matches passes everything");
            rule.getMatches()
                    .forEach(each -> matches.add(
                            match(each.getPath().getType(), each.getPath().getValue())));
        }

        assertOnlyTheOperatorsRoutesAreLeftOut(matches);
    }

    private static void assertOnlyTheOperatorsRoutesAreLeftOut(List<Predicate<String>> matches) throws IOException {
        Set<String> leftOut = new TreeSet<>(Set.of("/", "/assets/main.js"));
        NodeClient.parse(Files.readString(API)).path("paths").fieldNames().forEachRemaining(leftOut::add);
        matches.forEach(leftOut::removeIf);

        assertEquals(Set.of("/metrics", "/v1/cluster"), leftOut);
    }

    /** Any type but Exact counts as a plain prefix, which is the most that a controller would pass. */
    private static Predicate<String> match(String type, String path) {
        return type.equals("Exact") ? path::equals : route -> route.startsWith(path);
    }

    private static ServicePort portOf(Manifests built, String service) {
        return built.named(Service.class, service).getSpec().getPorts().get(0);
    }
}
