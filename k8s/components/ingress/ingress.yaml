# Patch in your host name. The controller must pass bodies of 16 MiB, and must not buffer event streams.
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
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: volgrid
                port:
                  name: http
