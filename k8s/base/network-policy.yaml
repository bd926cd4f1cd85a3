# Anyone may reach the HTTP port, and only volgrid's pods the other two. The kubelet's probes are exempt.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: volgrid
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: volgrid
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: http
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: volgrid
      ports:
        - port: cluster
        - port: management
