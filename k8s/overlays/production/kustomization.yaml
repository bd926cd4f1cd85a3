# Deribit's live feed, a PostgreSQL server of your own, and mutual TLS between the nodes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: volgrid

resources:
  - namespace.yaml
  - ../../base

# Add ../../components/gateway, ingress or prometheus here if you want them.
components:
  - ../../components/tls

images:
  - name: volgrid
    # Where you pushed the image.
    newName: registry.example/volgrid

configMapGenerator:
  - name: volgrid-environment
    behavior: merge
    literals:
      - VOLGRID_FEED=deribit

patches:
  - path: outside-database.yaml
