apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: volgrid
spec:
  # Keeps a majority of the nodes running.
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: volgrid
