# Three nodes on the simulated venue, with PostgreSQL, on ports 8081 to 8083 of this machine. See docs/install.md.
name: volgrid

x-environment: &environment
  VOLGRID_TOKEN: ${VOLGRID_TOKEN:?choose a token for writes}
  VOLGRID_DB: jdbc:postgresql://postgres:5432/volgrid?user=volgrid
  VOLGRID_DB_PASSWORD: ${VOLGRID_DB_PASSWORD:?choose a password for the database}
  VOLGRID_FEED: ${VOLGRID_FEED:-sim}
  VOLGRID_CLUSTER_PORT: "25520"
  VOLGRID_JOIN: node1:25520,node2:25520,node3:25520
  # The cluster port is not published, so only this file's containers and their host reach it.
  VOLGRID_CLUSTER_NETWORK_IS_TRUSTED: "true"

x-node: &node
  build: .
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 1g
  # A node exits when the others down it, and must then be restarted.
  restart: unless-stopped
  stop_grace_period: 60s
  depends_on:
    postgres:
      condition: service_healthy

services:
  node1:
    <<: *node
    ports: ["127.0.0.1:8081:8080"]
    environment:
      <<: *environment
      VOLGRID_CLUSTER_HOST: node1
  node2:
    <<: *node
    ports: ["127.0.0.1:8082:8080"]
    environment:
      <<: *environment
      VOLGRID_CLUSTER_HOST: node2
  node3:
    <<: *node
    ports: ["127.0.0.1:8083:8080"]
    environment:
      <<: *environment
      VOLGRID_CLUSTER_HOST: node3
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: volgrid
      POSTGRES_DB: volgrid
      POSTGRES_PASSWORD: ${VOLGRID_DB_PASSWORD:?choose a password for the database}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=volgrid]
      interval: 2s
      retries: 30

volumes:
  postgres:
