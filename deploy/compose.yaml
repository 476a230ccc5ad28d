# Three masters, three data nodes and a coordinator, with security on. See docs/deployment.md.
#
#   docker compose up -d
#   docker compose run --rm admin kindred status

x-container: &container
  image: ${KINDRED_IMAGE:-kindred:local}
  read_only: true
  tmpfs: /tmp:exec # Netty and LZ4 unpack their native libraries here.
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  KINDRED_MASTERS: master1:9300,master2:9300,master3:9300
  KINDRED_SECURITY: /etc/kindred/certs/node
  KINDRED_DESTRUCTIVE_REQUIRES_QUERY: "true"
  KINDRED_JAVA_OPTS: ${KINDRED_JAVA_OPTS:-}

x-node: &node
  <<: *container
  restart: unless-stopped
  stop_grace_period: 2m
  depends_on:
    admin:
      condition: service_completed_successfully

x-master: &master
  <<: *node
  environment:
    <<: *environment
    KINDRED_ROLES: master
    KINDRED_HEAP: ${KINDRED_MASTER_HEAP:-512m}

x-data: &data
  <<: *node
  environment:
    <<: *environment
    KINDRED_ROLES: data
    KINDRED_SNAPSHOT_PATHS: /var/backups/kindred
    KINDRED_HEAP: ${KINDRED_DATA_HEAP:-1g}

x-coordinator: &coordinator
  <<: *node
  environment:
    <<: *environment
    KINDRED_ROLES: coordinator
    KINDRED_SNAPSHOT_PATHS: /var/backups/kindred
    KINDRED_HEAP: ${KINDRED_COORDINATOR_HEAP:-1g}

x-node-certs: &node-certs node-certs:/etc/kindred/certs/node:ro
x-snapshots: &snapshots snapshots:/var/backups/kindred

services:
  # Makes the certificates and the admin key at the first start, and is the only container that sees the authority's
  # key or the admin's. It is also where to run the kindred command.
  admin:
    <<: *container
    build:
      context: .
      args:
        BASE_IMAGE: ${KINDRED_BASE_IMAGE:-eclipse-temurin:25-jre}
    working_dir: /etc/kindred/certs
    entrypoint: [env]
    command: [sh, -c, 'test -s node/admin.sha256 || kindred certs . --hosts "$$CERTIFIED_HOSTS"']
    environment:
      CERTIFIED_HOSTS: coordinator,standby,${KINDRED_PUBLIC_HOSTS:-localhost}
      KINDRED_SERVER: coordinator:9300
      KINDRED_CA: /etc/kindred/certs/ca.pem
      KINDRED_KEY_FILE: /etc/kindred/certs/admin.key
    healthcheck:
      disable: true
    volumes: ["authority:/etc/kindred/certs", "node-certs:/etc/kindred/certs/node"]

  master1:
    <<: *master
    command: start --name master1 --advertised-host master1
    volumes: ["master1:/var/lib/kindred", *node-certs]
  master2:
    <<: *master
    command: start --name master2 --advertised-host master2
    volumes: ["master2:/var/lib/kindred", *node-certs]
  master3:
    <<: *master
    command: start --name master3 --advertised-host master3
    volumes: ["master3:/var/lib/kindred", *node-certs]

  data1:
    <<: *data
    command: start --name data1 --advertised-host data1
    volumes: ["data1:/var/lib/kindred", *node-certs, *snapshots]
  data2:
    <<: *data
    command: start --name data2 --advertised-host data2
    volumes: ["data2:/var/lib/kindred", *node-certs, *snapshots]
  data3:
    <<: *data
    command: start --name data3 --advertised-host data3
    volumes: ["data3:/var/lib/kindred", *node-certs, *snapshots]

  coordinator:
    <<: *coordinator
    command: start --name coordinator --advertised-host coordinator
    volumes: ["coordinator:/var/lib/kindred", *node-certs, *snapshots]
    ports:
      - 127.0.0.1:${KINDRED_HTTP_PORT:-9200}:9200
      - 127.0.0.1:${KINDRED_GRPC_PORT:-9300}:9300

  # A second coordinator, which rolling-upgrade runs while it replaces the first. Give clients the addresses of both.
  standby:
    <<: *coordinator
    profiles: [standby]
    command: start --name standby --advertised-host standby
    volumes: [*node-certs, *snapshots]
    ports:
      - 127.0.0.1:${KINDRED_STANDBY_HTTP_PORT:-9201}:9200
      - 127.0.0.1:${KINDRED_STANDBY_GRPC_PORT:-9301}:9300

volumes:
  authority:
  node-certs:
  snapshots:
  master1:
  master2:
  master3:
  data1:
  data2:
  data3:
  coordinator:
