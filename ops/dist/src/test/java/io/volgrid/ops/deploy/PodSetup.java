package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Prepares the container's volumes and variables, as a kubelet would. To imitate a pod's isolation, volumes are folders
 * under a root, paths in variables are prefixed with that root, and 0.0.0.0 becomes the pod's address.
 *
 * @param secrets each Secret's keys and values, by its name
 */
record PodSetup(Manifests manifests, Map<String, Map<String, String>> secrets) {
    /** The launcher passes this variable's words to Java as arguments. */
    static final String JAVA_OPTIONS = "VOLGRID_JAVA_OPTIONS";

    Map<String, String> prepare(Path root, String ip) throws IOException {
        List<VolumeMount> mounts = manifests.container().getVolumeMounts();
        for (VolumeMount mount : mounts) {
            Path folder = Files.createDirectories(Path.of(root + mount.getMountPath()));
            for (Map.Entry<String, String> file : filesOf(mount).entrySet()) {
                Files.writeString(folder.resolve(file.getKey()), file.getValue());
            }
        }
        Map<String, String> environment = new TreeMap<>();
        manifests
                .container()
                .getEnvFrom()
                .forEach(source ->
                        environment.putAll(configMap(source.getConfigMapRef().getName())));
        manifests.container().getEnv().forEach(variable -> environment.put(variable.getName(), valueOf(variable, ip)));
        environment.replaceAll((name, value) -> {
            boolean isMounted = mounts.stream().anyMatch(mount -> value.startsWith(mount.getMountPath() + "/"));
            assertTrue(
                    !value.startsWith("/") || (isMounted && Files.exists(Path.of(root + value))),
                    "no volume holds " + value);
            return isMounted ? root + value : value.replace("0.0.0.0", ip);
        });
        return environment;
    }

    private Map<String, String> filesOf(VolumeMount mount) {
        Volume volume = manifests.template().getSpec().getVolumes().stream()
                .filter(each -> each.getName().equals(mount.getName()))
                .findFirst()
                .orElseThrow();
        if (volume.getEmptyDir() != null) {
            return Map.of();
        }
        if (volume.getConfigMap() != null) {
            return configMap(volume.getConfigMap().getName());
        }
        String name = volume.getSecret().getSecretName();
        List<KeyToPath> items = volume.getSecret().getItems();
        return items.isEmpty()
                ? secrets.get(name)
                : items.stream().collect(Collectors.toMap(KeyToPath::getPath, item -> secret(name, item.getKey())));
    }

    private String valueOf(EnvVar variable, String ip) {
        if (variable.getValueFrom() == null) {
            return variable.getValue();
        }
        var secret = variable.getValueFrom().getSecretKeyRef();
        if (secret != null) {
            return secret(secret.getName(), secret.getKey());
        }
        Map<String, String> fields = new HashMap<>(Map.of("status.podIP", ip));
        manifests
                .template()
                .getMetadata()
                .getAnnotations()
                .forEach((key, value) -> fields.put("metadata.annotations['" + key + "']", value));
        String path = variable.getValueFrom().getFieldRef().getFieldPath();
        return Objects.requireNonNull(fields.get(path), path);
    }

    private Map<String, String> configMap(String name) {
        return manifests.named(ConfigMap.class, name).getData();
    }

    private String secret(String name, String key) {
        return Objects.requireNonNull(secrets.getOrDefault(name, Map.of()).get(key), name + " has no " + key);
    }
}
