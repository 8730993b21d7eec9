# Neo4j with the jar, the sidecar, and an example graph. See docs/deployment.md.
#
#     export LCR_NEO4J_PASSWORD=...   # no slash, and no hyphen at the start
#     docker compose up --wait

services:
  neo4j:
    build:
      context: .
      target: neo4j
      args:
        MAVEN_IMAGE: ${MAVEN_IMAGE:-docker.io/library/maven:3.9-eclipse-temurin-17}
        NEO4J_IMAGE: &neo4j-image ${NEO4J_IMAGE:-docker.io/library/neo4j:5.26.30-community}
    environment:
      NEO4J_AUTH: neo4j/${LCR_NEO4J_PASSWORD:?choose a password of 8 or more characters, with no slash and no hyphen at the start}
      NEO4J_lcr_sidecar_address: sidecar:7421
      # A restarted sidecar may have another address, and Java would keep the old one for 30 s.
      NEO4J_server_jvm_additional: -Dsun.net.inetaddr.ttl=2
      NEO4J_server_bolt_advertised__address: 127.0.0.1:${BOLT_PORT:-7687}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      LCR_TOKEN: ${LCR_TOKEN:-}
    ports:
      - 127.0.0.1:${BROWSER_PORT:-7474}:7474
      - 127.0.0.1:${BOLT_PORT:-7687}:7687
    volumes:
      - data:/data
    healthcheck:
      test: [CMD, wget, --quiet, --no-proxy, --output-document=/dev/null, "http://127.0.0.1:7474"]
      interval: 5s
      start_period: 5m
    stop_grace_period: 60s
    restart: unless-stopped

  # Loads the example once, and then idles, since "up --wait" fails on a container that has ended.
  # The loop is for Podman before 4.6, which cannot wait for a healthy container.
  seed:
    image: *neo4j-image
    user: neo4j
    entrypoint: [tini, -g, --, sh, -ec]
    command:
      - |
        if [ ! -e /data/example-seeded ]; then
          until wget --quiet --no-proxy --output-document=/dev/null http://neo4j:7474; do sleep 1; done
          cypher-shell --address bolt://neo4j:7687 --username neo4j --file /access.cypher
          touch /data/example-seeded
        fi
        exec sleep infinity
    environment:
      NEO4J_PASSWORD: ${LCR_NEO4J_PASSWORD}
    volumes:
      - data:/data
      - ./examples/access.cypher:/access.cypher:ro,z
    healthcheck:
      test: [CMD, sh, -c, test -e /data/example-seeded]
      interval: 2s
      start_period: 5m
    depends_on:
      neo4j:
        condition: service_healthy

  sidecar:
    build:
      context: .
      target: sidecar
      args:
        GO_IMAGE: ${GO_IMAGE:-docker.io/library/golang:1.26}
        RUNTIME_IMAGE: ${RUNTIME_IMAGE:-scratch}
    # --insecure lets it start without a token. One that is set is still required.
    command: [serve, "--neo4j=bolt://neo4j:7687", --await-journal, --state=/state, --insecure]
    environment:
      LCR_NEO4J_PASSWORD: ${LCR_NEO4J_PASSWORD}
      LCR_NEO4J_KEY: ${LCR_NEO4J_KEY:-}
      LCR_TOKEN: ${LCR_TOKEN:-}
    ports:
      - 127.0.0.1:${HTTP_PORT:-7420}:7420
      - 127.0.0.1:${GRPC_PORT:-7421}:7421
    volumes:
      - state:/state
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    # Podman drops the image's own check.
    healthcheck:
      test: [CMD, lcr-adapter, health]
      interval: 5s
      start_period: 10m
    stop_grace_period: 60s
    restart: unless-stopped

volumes:
  data:
  state:
