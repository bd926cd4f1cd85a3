package io.volgrid.ops.deploy;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodList;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** volgrid's pods in one namespace. Tells the API server what a scheduler and a kubelet would. */
record Pods(ControlPlane plane, String namespace) {
    /** Waits until the controllers have made exactly this many pods that no machine has yet, and names them. */
    List<String> awaitUnscheduled(int count) {
        return await(count, "unscheduled", pod -> pod.getSpec().getNodeName() == null);
    }

    /** Waits until exactly one pod has been told to stop, and names it. */
    String awaitTerminating() {
        return await(1, "terminating", pod -> pod.getMetadata().getDeletionTimestamp() != null)
                .get(0);
    }

    /** Puts the pod on a new machine of the same name. */
    void schedule(String pod) throws IOException {
        plane.send("create -n " + namespace, """
                        {"apiVersion": "v1", "kind": "Node", "metadata": {"name": "%1$s"}}
                        {"apiVersion": "v1", "kind": "Binding", "metadata": {"name": "%1$s"}, "target": {"name": "%1$s"}}
                        """.formatted(pod)).done();
    }

    void reportRunning(String pod, String ip) throws IOException {
        report(pod, "{\"phase\": \"Running\", \"podIP\": \"%1$s\", \"podIPs\": [{\"ip\": \"%1$s\"}]}".formatted(ip));
    }

    /** The change is dated a minute back, so that no test waits for {@code minReadySeconds}. */
    void reportReady(String pod, boolean isReady) throws IOException {
        report(
                pod,
                "{\"conditions\": [{\"type\": \"Ready\", \"status\": \"%s\", \"lastTransitionTime\": \"%s\"}]}"
                        .formatted(isReady ? "True" : "False", Instant.now().minus(Duration.ofMinutes(1))));
    }

    void reportStopped(String pod) throws IOException {
        kubectl("delete pod --force --grace-period=0", pod).done();
    }

    /** A token of the account that is valid only while the pod exists, like the one that a kubelet mounts. */
    String token(String account, String pod) throws IOException {
        return kubectl("create token " + account + " --bound-object-kind=Pod --bound-object-name", pod)
                .done()
                .strip();
    }

    Tool.Result kubectl(String command, Object... more) throws IOException {
        return plane.kubectl("--namespace=" + namespace + " " + command, more);
    }

    private void report(String pod, String status) throws IOException {
        kubectl("patch pod " + pod + " --subresource=status --patch", "{\"status\": " + status + "}")
                .done();
    }

    private List<String> await(int count, String state, Predicate<Pod> isInState) {
        List<String> names = new ArrayList<>();
        plane.await(count + " pods of " + namespace + " are " + state, () -> {
            String json = kubectl("get pods -o json -l app.kubernetes.io/name=volgrid")
                    .done();
            names.clear();
            Manifests.YAML.unmarshal(json, PodList.class).getItems().stream()
                    .filter(isInState)
                    .forEach(pod -> names.add(pod.getMetadata().getName()));
            return names.size() == count;
        });
        return names;
    }
}
