apiVersion: apps/v1
kind: Deployment
metadata:
  name: volgrid
spec:
  replicas: 3
  template:
    spec:
      containers:
        - name: volgrid
          resources:
            requests:
              cpu: 250m
              memory: 768Mi
            limits:
              memory: 768Mi
