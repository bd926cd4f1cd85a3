package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.KubernetesResource;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.volgrid.ops.harness.NodeClient;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The resources that Kustomize builds from an overlay, parsed into fabric8's models. */
record Manifests(String yaml, List<HasMetadata> resources) {
    static final KubernetesSerialization YAML = new KubernetesSerialization();

    private static final Path K8S = Tool.PROJECT.resolve("k8s");
    private static final String KUBECONFIG = """
            {"apiVersion": "v1", "kind": "Config", "current-context": "none",
             "contexts": [{"name": "none", "context": {"cluster": "none"}}],
             "clusters": [{"name": "none", "cluster": {"server": "http://127.0.0.1:%s"}}]}
            """;

    /** Builds the overlay with these optional components added, as a user's own overlay would. */
    static Manifests build(Path scratch, String overlay, String... components) throws IOException {
        Tool.require(Tool.isOnPath("kubectl"), "kubectl");
        Path folder = Files.createTempDirectory(scratch, overlay).toRealPath();
        Path k8s = folder.relativize(K8S.toRealPath());
        Files.writeString(
                folder.resolve("kustomization.yaml"),
                YAML.asYaml(Map.of(
                        "namespace", overlay.equals("demo") ? "volgrid-demo" : "volgrid",
                        "resources", List.of(k8s + "/overlays/" + overlay),
                        "components",
                                Stream.of(components)
                                        .map(name -> k8s + "/components/" + name)
                                        .toList())));
        // Some builds of kubectl first ask a server for its version. Give it a port that we bind but do not listen on.
        try (Socket reserved = new Socket()) {
            reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            Path config =
                    Files.writeString(folder.resolve("kubeconfig"), KUBECONFIG.formatted(reserved.getLocalPort()));
            Map<String, String> environment = Map.of("KUBECONFIG", config.toString(), "HOME", folder.toString());
            String version = Tool.run(folder, environment, "kubectl", "version", "--client")
                    .out();
            Tool.require(version.matches("(?s).*Kustomize Version: v([5-9]|\\d\\d).*"), "kubectl 1.27 or later");
            Path target = components.length == 0 ? K8S.resolve("overlays").resolve(overlay) : folder;
            return parse(Tool.run(folder, environment, "kubectl", "kustomize", target)
                    .done());
        }
    }

    /** Fails on a kind or a field that the models do not know, and on a value of the wrong type. */
    static Manifests parse(String yaml) {
        List<HasMetadata> resources = new ArrayList<>();
        for (String document : yaml.split("(?m)^---$")) {
            HasMetadata resource = YAML.unmarshal(document);
            assertFalse(
                    resource instanceof GenericKubernetesResource,
                    "unknown kind " + resource.getApiVersion() + " " + resource.getKind());
            requireKnown(resource.getKind(), resource);
            resources.add(resource);
        }
        return new Manifests(yaml, resources);
    }

    /** Reads a YAML file that is not a Kubernetes resource. */
    static JsonNode tree(Path file) throws IOException {
        Object content = YAML.unmarshal(Files.readString(file), Map.class);
        return NodeClient.parse(YAML.asJson(content));
    }

    <T> List<T> all(Class<T> kind) {
        return resources.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    <T extends HasMetadata> T named(Class<T> kind, String name) {
        return all(kind).stream()
                .filter(resource -> resource.getMetadata().getName().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("there is no " + kind.getSimpleName() + " " + name));
    }

    Deployment deployment() {
        return named(Deployment.class, "volgrid");
    }

    String namespace() {
        return deployment().getMetadata().getNamespace();
    }

    PodTemplateSpec template() {
        return deployment().getSpec().getTemplate();
    }

    Container container() {
        return template().getSpec().getContainers().get(0);
    }

    int port(String name) {
        return port(template(), new IntOrString(name));
    }

    /** The container port that a probe, a Service or a policy refers to. */
    static int port(PodTemplateSpec pod, IntOrString reference) {
        return pod.getSpec().getContainers().get(0).getPorts().stream()
                .filter(port -> port.getName().equals(reference.getStrVal())
                        || port.getContainerPort().equals(reference.getIntVal()))
                .findFirst()
                .orElseThrow(() -> new AssertionError("the pod has no port " + reference.getValue()))
                .getContainerPort();
    }

    /** The models put unknown or mistyped fields into additionalProperties, so those must all be empty. */
    private static void requireKnown(String path, Object value) {
        if (value instanceof Collection<?> items) {
            items.forEach(item -> requireKnown(path, item));
        } else if (value instanceof KubernetesResource) {
            for (Field field : value.getClass().getDeclaredFields()) {
                Object inner = Modifier.isStatic(field.getModifiers()) ? null : read(field, value);
                if (field.getName().equals("additionalProperties") && inner != null) {
                    assertEquals(Map.of(), inner, "unknown or mistyped under " + path);
                }
                requireKnown(path + "." + field.getName(), inner);
            }
        }
    }

    private static Object read(Field field, Object owner) {
        try {
            field.setAccessible(true);
            return field.get(owner);
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
    }
}
