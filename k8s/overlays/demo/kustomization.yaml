# Three nodes on the simulated venue, with PostgreSQL in the cluster. Nothing connects to the internet.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: volgrid-demo

resources:
  - namespace.yaml
  - ../../base
  - postgres.yaml

configMapGenerator:
  - name: volgrid-environment
    behavior: merge
    literals:
      - VOLGRID_DB=jdbc:postgresql://postgres:5432/volgrid?user=volgrid
      - VOLGRID_FEED=sim
      - VOLGRID_RETENTION=1d
      - VOLGRID_LOG_FORMAT=text
      # Only the NetworkPolicy guards the cluster port here.
      - VOLGRID_CLUSTER_NETWORK_IS_TRUSTED=true

patches:
  - path: three-small-nodes.yaml
  - path: no-autoscaler.yaml
