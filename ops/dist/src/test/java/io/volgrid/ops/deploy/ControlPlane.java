package io.volgrid.ops.deploy;

import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real etcd, API server and controller manager, on free ports of loopback. There is no scheduler and no kubelet. */
final class ControlPlane implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final String KUBECONFIG = """
            {"apiVersion": "v1", "kind": "Config", "current-context": "test",
             "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}],
             "users": [{"name": "admin", "user": {"token": "%s"}}],
             "clusters": [{"name": "test", "cluster": {"server": "https://%s:%s", "certificate-authority": "ca.crt"}}]}
            """;
    private static final String AUDIT_POLICY = """
            {"apiVersion": "audit.k8s.io/v1", "kind": "Policy", "omitStages": ["RequestReceived"],
             "rules": [{"level": "Metadata", "userGroups": ["system:serviceaccounts"]}]}
            """;

    private final Path folder;
    private final int port = Scratch.freePort();
    private final Deque<Server> servers = new ArrayDeque<>();

    private ControlPlane(Path folder) {
        this.folder = folder;
    }

    static ControlPlane start(Path folder) throws IOException {
        for (String program : List.of("etcd", "kube-apiserver", "kube-controller-manager", "kubectl")) {
            Tool.require(Tool.isOnPath(program), program);
        }
        Certificates.make(folder).reissue(1, "IP:" + HOST);
        ControlPlane plane = new ControlPlane(folder);
        try {
            plane.startApiServer(plane.startEtcd());
            plane.startControllers();
            return plane;
        } catch (IOException | RuntimeException | AssertionError e) {
            plane.close();
            throw e;
        }
    }

    /** Runs kubectl as the administrator. The command's words are separated by spaces. */
    Tool.Result kubectl(String command, Object... more) throws IOException {
        Object[] words = Stream.concat(Stream.of(("kubectl " + command).split(" ")), Stream.of(more))
                .toArray();
        return Tool.run(folder, Map.of("KUBECONFIG", "kubeconfig", "HOME", folder.toString()), words);
    }

    /** Runs a kubectl command on the resources in this text. */
    Tool.Result send(String command, String resources) throws IOException {
        return kubectl(command, "-f", Files.writeString(folder.resolve("sent.yaml"), resources));
    }

    /** Refuses unknown fields, and anything that draws a warning, such as a pod below the namespace's level. */
    Tool.Result apply(String resources) throws IOException {
        return send("apply --server-side --validate=strict --warnings-as-errors", resources);
    }

    /** Waits for the condition, and fails at once if a server has ended. */
    void await(String what, Callable<Boolean> condition) {
        Eventually.until(what, () -> {
            for (Server server : servers) {
                server.assertRunning();
            }
            return condition.call();
        });
    }

    /** These override any inherited variables, so that a node cannot find another API server. */
    Map<String, String> variables() {
        return Map.of("KUBERNETES_SERVICE_HOST", HOST, "KUBERNETES_SERVICE_PORT", String.valueOf(port));
    }

    Path authority() {
        return folder.resolve("ca.crt");
    }

    /** What service accounts have asked for, by the audit log, as "POD VERB RESOURCE". */
    Set<String> requestsOfPods() throws IOException {
        return Files.readAllLines(folder.resolve("audit.log")).stream()
                .map(NodeClient::parse)
                .map(event -> Stream.of(
                                "/user/extra/authentication.kubernetes.io~1pod-name/0", "/verb", "/objectRef/resource")
                        .map(field -> event.at(field).asText())
                        .collect(Collectors.joining(" ")))
                .collect(Collectors.toSet());
    }

    @Override
    public void close() throws IOException {
        while (!servers.isEmpty()) {
            servers.pop().stop();
        }
    }

    private String startEtcd() throws IOException {
        String clients = "http://" + HOST + ":" + Scratch.freePort();
        String peers = "http://" + HOST + ":" + Scratch.freePort();
        servers.push(Server.start(
                folder,
                "etcd",
                "--listen-client-urls=" + clients,
                "--advertise-client-urls=" + clients,
                "--listen-peer-urls=" + peers,
                "--initial-advertise-peer-urls=" + peers,
                "--initial-cluster=default=" + peers));
        return clients;
    }

    private void startApiServer(String etcd) throws IOException {
        String token = UUID.randomUUID().toString();
        Files.writeString(folder.resolve("tokens.csv"), token + ",admin,admin,system:masters\n");
        Files.writeString(folder.resolve("kubeconfig"), KUBECONFIG.formatted(token, HOST, port));
        Files.writeString(folder.resolve("audit.json"), AUDIT_POLICY);
        servers.push(Server.start(
                folder,
                "kube-apiserver",
                "--etcd-servers=" + etcd,
                "--bind-address=" + HOST,
                "--secure-port=" + port,
                "--advertise-address=" + HOST,
                // An endpoint may not be a loopback address.
                "--endpoint-reconciler-type=none",
                "--tls-cert-file=tls.crt",
                "--tls-private-key-file=tls.key",
                "--token-auth-file=tokens.csv",
                "--authorization-mode=RBAC",
                "--audit-policy-file=audit.json",
                "--audit-log-path=audit.log",
                // Services get their addresses from this range, but nothing connects to one.
                "--service-cluster-ip-range=10.0.0.0/24",
                "--service-account-issuer=https://" + HOST + ":" + port,
                "--service-account-key-file=tls.key",
                "--service-account-signing-key-file=tls.key"));
        await("the API server is ready", () -> kubectl("get --raw /readyz").status() == 0);
    }

    private void startControllers() throws IOException {
        servers.push(Server.start(
                folder,
                "kube-controller-manager",
                "--kubeconfig=kubeconfig",
                "--secure-port=0",
                "--leader-elect=false",
                "--horizontal-pod-autoscaler-sync-period=1s",
                "--controllers=deployment,replicaset,statefulset,serviceaccount,disruption,horizontalpodautoscaling"));
    }
}
