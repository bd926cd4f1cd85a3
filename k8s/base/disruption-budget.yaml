apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: volgrid
spec:
  # Keeps a majority of the nodes running.
  maxUnavailable: 1
  # A pod that is not ready serves nothing. Without this, a drain would hang for as long as no pod is ready.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: volgrid
