apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: volgrid
spec:
  # A majority stays.
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: volgrid
