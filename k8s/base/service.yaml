apiVersion: v1
kind: Service
metadata:
  name: volgrid
  labels:
    app.kubernetes.io/name: volgrid
spec:
  selector:
    app.kubernetes.io/name: volgrid
  ports:
    - name: http
      port: 8080
      targetPort: http
