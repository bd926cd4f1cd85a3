apiVersion: apps/v1
kind: Deployment
metadata:
  name: volgrid
spec:
  template:
    spec:
      containers:
        - name: volgrid
          volumeMounts:
            - name: tls
              mountPath: /etc/volgrid/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: volgrid-tls
            defaultMode: 0440
