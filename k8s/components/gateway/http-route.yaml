# Patch in your Gateway and host name. The gateway must pass bodies of 16 MiB, and must not buffer event streams.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: volgrid
spec:
  parentRefs:
    # Writes carry the token, so attach only to a listener with TLS.
    - name: gateway
      sectionName: https
  hostnames: [volgrid.example]
  rules:
    # Every route but /metrics and /v1/cluster, which are for operators.
    - matches:
        - path: {type: Exact, value: /}
        - path: {type: Exact, value: /openapi.json}
        - path: {type: PathPrefix, value: /assets}
        - path: {type: PathPrefix, value: /health}
        - path: {type: PathPrefix, value: /v1/indices}
        - path: {type: PathPrefix, value: /v1/markets}
      # An event stream has no end, and a node limits the time of every other request itself.
      timeouts:
        request: 0s
      backendRefs:
        - name: volgrid
          port: 8080
