# Needs the Gateway API, and a Gateway of your own.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - http-route.yaml
