apiVersion: v1
kind: Namespace
metadata:
  name: volgrid-demo
  labels:
    pod-security.kubernetes.io/enforce: restricted
