apiVersion: apps/v1
kind: Deployment
metadata:
  name: volgrid
spec:
  template:
    spec:
      containers:
        - name: volgrid
          env:
            - name: VOLGRID_DB
              valueFrom:
                secretKeyRef:
                  name: volgrid
                  key: db-url
