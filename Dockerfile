# Two images: the sidecar, which is the default, and with "--target neo4j" Neo4j with the jar.
ARG GO_IMAGE=docker.io/library/golang:1.26
ARG MAVEN_IMAGE=docker.io/library/maven:3.9-eclipse-temurin-17
ARG NEO4J_IMAGE=docker.io/library/neo4j:5.26.30-community
ARG RUNTIME_IMAGE=scratch

FROM ${MAVEN_IMAGE} AS jar
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn --batch-mode --quiet --projects neo4j/procedures --also-make -Dmaven.test.skip=true package

FROM ${NEO4J_IMAGE} AS neo4j
# Not /plugins, which Neo4j's Helm chart leaves off the class path, and APOC's installer could not write to.
COPY --from=jar /src/neo4j/procedures/target/lcr-neo4j.jar /var/lib/neo4j/plugins/

FROM ${GO_IMAGE} AS binary
WORKDIR /src
COPY . .
ARG VERSION=""
RUN --mount=type=cache,target=/go/pkg/mod --mount=type=cache,target=/root/.cache/go-build \
    CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=${VERSION}" -o /out/lcr-adapter ./cmd/lcr-adapter && \
    mkdir -p /out/writable/state && mkdir -m 1777 /out/writable/tmp

FROM ${RUNTIME_IMAGE} AS sidecar
COPY --from=binary /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=binary /out/lcr-adapter /usr/local/bin/
# A new volume on /state takes its owner from this folder.
COPY --from=binary --chown=65532:65532 /out/writable/ /
# Variables, not flags, so that "health" finds the server too.
ENV PATH=/usr/local/bin:/usr/bin:/bin LCR_HTTP=:7420 LCR_GRPC=:7421
USER 65532:65532
EXPOSE 7420 7421
HEALTHCHECK --interval=5s --start-period=10m CMD ["lcr-adapter", "health"]
ENTRYPOINT ["lcr-adapter"]
CMD ["serve"]
