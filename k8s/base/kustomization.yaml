# Not for use on its own: an overlay names the database, and either adds TLS or says that the network is trusted.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - rbac.yaml
  - deployment.yaml
  - service.yaml
  - network-policy.yaml
  - disruption-budget.yaml
  - autoscaler.yaml

# A generated name ends in a hash of the contents, so a changed setting starts a rolling update.
configMapGenerator:
  - name: volgrid-environment
    literals:
      - VOLGRID_HOST=0.0.0.0
      - VOLGRID_PORT=8080
      - VOLGRID_CLUSTER_PORT=25520
      - VOLGRID_MANAGEMENT_PORT=8558
      - VOLGRID_CLUSTER_DISCOVERY=kubernetes
      # A majority of the three pods. A single pod never founds a cluster.
      - VOLGRID_CLUSTER_CONTACT_POINTS=2
      - VOLGRID_CONFIG=/etc/volgrid/settings/volgrid.conf
      - VOLGRID_TOKEN_FILE=/etc/volgrid/secrets/token
      - VOLGRID_DB_PASSWORD_FILE=/etc/volgrid/secrets/db-password
      - VOLGRID_LOG_FORMAT=json
      # With no CPU limit the JVM would size its thread pools for the whole machine.
      - VOLGRID_JAVA_OPTIONS=-XX:MaxRAMPercentage=60 -XX:ActiveProcessorCount=2 -XX:+ExitOnOutOfMemoryError
  - name: volgrid-settings
    files:
      - volgrid.conf
