package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both overlays on a real API server with real controllers. No pod runs: the tests report each pod's state. */
class ControlPlaneTest {
    @TempDir
    static Path folder;

    private static ControlPlane plane;
    private static Manifests demo;
    private static Manifests production;

    /** The other components are of kinds that only an add-on defines. Production has the TLS component already. */
    @BeforeAll
    static void applyStrictly() throws IOException {
        demo = Manifests.build(folder, "demo", "tls", "ingress");
        production = Manifests.build(folder, "production", "ingress");
        plane = ControlPlane.start(folder.resolve("plane"));
        plane.apply(Manifests.build(folder, "demo").yaml()).done();
        plane.apply(production.yaml()).done();
    }

    @AfterAll
    static void stop() throws IOException {
        if (plane != null) {
            plane.close();
        }
    }

    @Test
    void theComponentsFitTheDemoTooAndAMisspeltFieldIsRefused() throws IOException {
        String dryRun = "apply --server-side --validate=strict --warnings-as-errors --dry-run=server";

        assertTrue(plane.send(dryRun, demo.yaml()).done().contains("ingress"));
        assertRefused("minReadySecond", plane.send(dryRun, demo.yaml().replace("minReadySeconds", "minReadySecond")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "production"})
    void theRestrictedLevelAdmitsOurPodButNotOneThatMayEscalate(String overlay) throws IOException {
        Manifests built = overlay.equals("demo") ? demo : production;
        Pod pod = new PodBuilder()
                .withNewMetadata()
                .withName("trial")
                .endMetadata()
                .withSpec(built.template().getSpec())
                .build();
        String create = "create --dry-run=server -n " + built.namespace();
        String yaml = Manifests.YAML.asYaml(pod);

        plane.send(create, yaml).done();
        assertRefused(
                "violates PodSecurity \"restricted",
                plane.send(create, yaml.replace("allowPrivilegeEscalation: false", "allowPrivilegeEscalation: true")));
    }

    @Test
    void theDemosDatabaseIsAdmitted() {
        Pods pods = new Pods(plane, demo.namespace());

        plane.await(
                "PostgreSQL has a pod", () -> pods.kubectl("get pod postgres-0").status() == 0);
    }

    @Test
    void theAccountMayListThePodsOfItsNamespaceAndNothingElse() throws IOException {
        Pods pods = new Pods(plane, production.namespace());
        String token = "--token=" + pods.kubectl("create token volgrid").done().strip();

        pods.kubectl("get pods", token).done();
        for (String command : List.of("get secrets", "get configmaps", "get pod any", "delete pod any")) {
            assertRefused("Forbidden", pods.kubectl(command, token));
        }
        assertRefused("Forbidden", new Pods(plane, demo.namespace()).kubectl("get pods", token));
    }

    @Test
    void aDrainTakesOneReadyPodAndTheNextOnlyWhenItsReplacementIsReady() throws IOException {
        Pods pods = new Pods(plane, production.namespace());
        List<String> names = run(pods, 3, true);
        awaitBudget(pods, "3 healthy, 1 may go");

        drain(pods, names.get(0));
        String replacement = run(pods, 1, false).get(0);
        awaitBudget(pods, "2 healthy, 0 may go");
        assertRefused("would violate the pod's disruption budget", evict(pods, names.get(1)));

        pods.reportReady(replacement, true);
        awaitBudget(pods, "3 healthy, 1 may go");
        drain(pods, names.get(1));
    }

    @Test
    void aDrainEndsEvenWithNoPodReady() throws IOException {
        Pods pods = new Pods(plane, demo.namespace());
        List<String> names = run(pods, 3, false);
        awaitBudget(pods, "0 healthy, 0 may go");

        for (String name : names) {
            drain(pods, name);
        }
    }

    private static List<String> run(Pods pods, int count, boolean isReady) throws IOException {
        List<String> names = pods.awaitUnscheduled(count);
        for (String name : names) {
            pods.schedule(name);
            pods.reportRunning(name, "127.0.0.2");
            pods.reportReady(name, isReady);
        }
        return names;
    }

    /** Drains the machine of this pod. There is no grace period, since no kubelet would report the pod's end. */
    private static void drain(Pods pods, String pod) throws IOException {
        pods.kubectl("drain --delete-emptydir-data --grace-period=0 --timeout=30s", pod)
                .done();
        assertEquals("", pods.kubectl("get pod --ignore-not-found", pod).done());
    }

    /** The request that a drain repeats for as long as it is refused. */
    private static Tool.Result evict(Pods pods, String pod) throws IOException {
        return plane.send(
                "create --raw /api/v1/namespaces/%s/pods/%s/eviction".formatted(pods.namespace(), pod),
                "{\"apiVersion\": \"policy/v1\", \"kind\": \"Eviction\", \"metadata\": {\"name\": \"" + pod + "\"}}");
    }

    private static void awaitBudget(Pods pods, String state) {
        String format = "jsonpath={.status.expectedPods}: {.status.currentHealthy} healthy,"
                + " {.status.disruptionsAllowed} may go";
        plane.await(
                "the budget has " + state,
                () -> pods.kubectl("get pdb volgrid -o", format).done().equals("3: " + state));
    }

    private static void assertRefused(String words, Tool.Result result) {
        assertNotEquals(0, result.status(), result.out());
        assertTrue(result.err().contains(words), result.err());
    }
}
