apiVersion: apps/v1
kind: Deployment
metadata:
  name: volgrid
  labels:
    app.kubernetes.io/name: volgrid
spec:
  # The autoscaler sets the replicas. A number here would override it at each apply.
  minReadySeconds: 10
  # A new pod joins before an old one leaves, so there is always a cluster for it to find.
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: volgrid
  template:
    metadata:
      labels:
        # Nodes find each other by this label, so a namespace holds one cluster.
        app.kubernetes.io/name: volgrid
      annotations:
        # Shards move to the pods with the highest version. Empty means the image's release.
        app-version: ""
    spec:
      serviceAccountName: volgrid
      # Otherwise Kubernetes sets VOLGRID_PORT=tcp://..., because the Service is named volgrid.
      enableServiceLinks: false
      # Covers the preStop pause, the handover of shards and leaving the cluster.
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: volgrid
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: volgrid
      containers:
        - name: volgrid
          image: volgrid:0.1.0
          args: [serve]
          envFrom:
            - configMapRef:
                name: volgrid-environment
          env:
            - name: VOLGRID_CLUSTER_HOST
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: VOLGRID_CLUSTER_APP_VERSION
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['app-version']
          ports:
            - name: http
              containerPort: 8080
            - name: cluster
              containerPort: 25520
            - name: management
              containerPort: 8558
          # No probe checks the database, so in an outage every pod stays in the Service and serves latest values.
          startupProbe:
            httpGet:
              path: /alive
              port: management
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet:
              path: /ready
              port: management
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 3
          livenessProbe:
            httpGet:
              path: /alive
              port: management
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Gives the Service time to stop sending requests here before the node starts to leave.
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            # No CPU limit: a throttled node misses its heartbeats.
            requests:
              cpu: "1"
              memory: 2Gi
            limits:
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: settings
              mountPath: /etc/volgrid/settings
              readOnly: true
            - name: secrets
              mountPath: /etc/volgrid/secrets
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: settings
          configMap:
            name: volgrid-settings
        # Create this Secret yourself: no pod starts without it. See docs/kubernetes.md.
        - name: secrets
          secret:
            secretName: volgrid
            defaultMode: 0440
            items:
              - key: token
                path: token
              - key: db-password
                path: db-password
        - name: tmp
          emptyDir:
            sizeLimit: 256Mi
