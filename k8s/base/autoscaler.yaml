apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: volgrid
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: volgrid
  minReplicas: 3
  maxReplicas: 7
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  # Scale slowly, one pod at a time: each change moves shards, and a starting JVM uses extra CPU.
  behavior:
    scaleUp:
      stabilizationWindowSeconds: 180
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120
    scaleDown:
      stabilizationWindowSeconds: 900
      policies:
        - type: Pods
          value: 1
          periodSeconds: 300
