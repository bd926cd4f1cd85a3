# Patch in your host name, and ingressClassName unless the cluster has a default class.
# The controller must pass bodies of 16 MiB, and must not buffer event streams. The annotations tell ingress-nginx so.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: volgrid
  annotations:
    nginx.ingress.kubernetes.io/proxy-body-size: 16m
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
spec:
  # Writes carry the token, so they must be encrypted.
  tls:
    - hosts: [volgrid.example]
      secretName: volgrid-ingress-tls
  rules:
    - host: volgrid.example
      http:
        # Every route but /metrics and /v1/cluster, which are for operators.
        paths:
          - path: /
            pathType: Exact
            backend: {service: {name: volgrid, port: {name: http}}}
          # Some versions of ingress-nginx refuse a dot in a path of any other type.
          - path: /openapi.json
            pathType: ImplementationSpecific
            backend: {service: {name: volgrid, port: {name: http}}}
          - path: /assets
            pathType: Prefix
            backend: {service: {name: volgrid, port: {name: http}}}
          - path: /health
            pathType: Prefix
            backend: {service: {name: volgrid, port: {name: http}}}
          - path: /v1/indices
            pathType: Prefix
            backend: {service: {name: volgrid, port: {name: http}}}
          - path: /v1/markets
            pathType: Prefix
            backend: {service: {name: volgrid, port: {name: http}}}
