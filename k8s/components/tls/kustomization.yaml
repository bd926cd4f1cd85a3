# Mutual TLS between the nodes, from the Secret volgrid-tls. make-certificates.sh makes its three files.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

configMapGenerator:
  - name: volgrid-environment
    behavior: merge
    literals:
      - VOLGRID_CLUSTER_TLS_KEY=/etc/volgrid/tls/tls.key
      - VOLGRID_CLUSTER_TLS_CERTIFICATE=/etc/volgrid/tls/tls.crt
      - VOLGRID_CLUSTER_TLS_AUTHORITY=/etc/volgrid/tls/ca.crt

patches:
  - path: mount.yaml
