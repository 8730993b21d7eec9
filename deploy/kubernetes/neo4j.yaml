# Neo4j with the jar, and the sidecar in its pod. Needs Kubernetes 1.30, both images of the
# Dockerfile, and the secret "lcr-neo4j". See docs/deployment.md.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: neo4j
spec:
  serviceName: neo4j
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: neo4j}
  template:
    metadata:
      labels: {app.kubernetes.io/name: neo4j}
    spec:
      # The Service below would set NEO4J_PORT, which Neo4j takes for a setting and refuses.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 180
      securityContext:
        runAsNonRoot: true
        fsGroup: 7474
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        # Starts before Neo4j and stops after it. It has no startup or readiness probe,
        # since it is ready only after Neo4j, whose calls fall back until then.
        - name: sidecar
          restartPolicy: Always
          image: registry.example.com/lcr-adapter:VERSION
          args: [serve, "--neo4j=bolt://127.0.0.1:7687", --await-journal, --state=/state, --log-format=json]
          env:
            # Only this pod can connect, so no token is needed.
            - {name: LCR_HTTP, value: "127.0.0.1:7420"}
            - {name: LCR_GRPC, value: "127.0.0.1:7421"}
            - name: LCR_NEO4J_PASSWORD
              valueFrom:
                secretKeyRef: {name: lcr-neo4j, key: password}
          livenessProbe:
            exec:
              command: [lcr-adapter, health, --live]
            timeoutSeconds: 5
            failureThreshold: 6
          # The sidecar keeps to this limit, and sizes its indexes by it. See docs/memory.md.
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            runAsUser: 65532
            runAsGroup: 65532
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /state}
      containers:
        - name: neo4j
          image: registry.example.com/lcr-neo4j:VERSION
          env:
            - name: LCR_NEO4J_PASSWORD
              valueFrom:
                secretKeyRef: {name: lcr-neo4j, key: password}
            - {name: NEO4J_AUTH, value: "neo4j/$(LCR_NEO4J_PASSWORD)"}
            - {name: NEO4J_lcr_sidecar_address, value: "127.0.0.1:7421"}
            - {name: NEO4J_server_memory_heap_max__size, value: 2g}
            - {name: NEO4J_server_memory_pagecache_size, value: 1g}
            - {name: NEO4J_dbms_usage__report_enabled, value: "false"}
            - {name: NEO4J_client_allow__telemetry, value: "false"}
            - {name: NEO4J_server_bolt_telemetry_enabled, value: "false"}
          ports:
            - {name: bolt, containerPort: 7687}
            - {name: http, containerPort: 7474}
          readinessProbe:
            httpGet: {path: /, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            runAsUser: 7474
            runAsGroup: 7474
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: neo4j
spec:
  clusterIP: None
  # A pod is unready while its sidecar restarts, and that must not cut Neo4j off.
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: neo4j}
  ports:
    - {name: bolt, port: 7687, targetPort: bolt}
    - {name: http, port: 7474, targetPort: http}
