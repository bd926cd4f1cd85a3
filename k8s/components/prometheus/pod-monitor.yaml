apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: volgrid
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: volgrid
  # The alert rules expect job="volgrid".
  jobLabel: app.kubernetes.io/name
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: 10s
