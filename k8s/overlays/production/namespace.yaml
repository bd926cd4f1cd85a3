apiVersion: v1
kind: Namespace
metadata:
  name: volgrid
  labels:
    pod-security.kubernetes.io/enforce: restricted
