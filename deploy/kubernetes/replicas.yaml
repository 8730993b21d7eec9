# Read replicas of a snapshot in S3-compatible storage. Needs Kubernetes 1.30, a metrics server,
# the sidecar's image, and the secret "lcr-replicas". See docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: lcr-replicas
spec:
  # The autoscaler sets the number of replicas.
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  progressDeadlineSeconds: 1800
  selector:
    matchLabels: {app.kubernetes.io/name: lcr-replicas}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lcr-replicas}
    spec:
      # Services would set variables that start with LCR_, as those of flags do.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # Longer than the pause before SIGTERM, --max-time and five seconds for the reply together.
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: lcr-replicas}
      containers:
        - name: replica
          image: registry.example.com/lcr-adapter:VERSION
          args: [serve, "--data=s3://bucket/graph.lcr", --refresh=30s, --max-time=30s, --log-format=json]
          env:
            - {name: LCR_HTTP, value: ":7420"}
            - {name: LCR_GRPC, value: ":7421"}
            - {name: LCR_S3_ENDPOINT, value: "https://s3.example.com"}
            - {name: AWS_REGION, value: us-east-1}
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: {name: lcr-replicas, key: access-key-id}
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: {name: lcr-replicas, key: secret-access-key}
            - name: LCR_TOKEN
              valueFrom:
                secretKeyRef: {name: lcr-replicas, key: token}
          ports:
            - {name: http, containerPort: 7420}
            - {name: grpc, containerPort: 7421}
          # /healthz answers during the load, so a long one needs no startup probe.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          # Keeps taking requests until the Services and DNS have dropped this pod.
          lifecycle:
            preStop:
              sleep: {seconds: 40}
          # A refresh holds the old snapshot and the new one. See docs/memory.md.
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            runAsUser: 65532
            runAsGroup: 65532
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
# For HTTP and SPARQL.
apiVersion: v1
kind: Service
metadata:
  name: lcr-replicas
spec:
  selector: {app.kubernetes.io/name: lcr-replicas}
  ports:
    - {name: http, port: 7420, targetPort: http, appProtocol: http}
---
# For gRPC, whose one connection a cluster IP would pin to one pod. Clients balance over these addresses.
apiVersion: v1
kind: Service
metadata:
  name: lcr-replicas-grpc
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: lcr-replicas}
  ports:
    - {name: grpc, port: 7421, targetPort: grpc}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lcr-replicas
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lcr-replicas}
  minReplicas: 2
  maxReplicas: 10
  # Memory follows the graph, not the load.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # All replicas load a new snapshot at about the same time, which is no reason for more.
    scaleUp: {stabilizationWindowSeconds: 120}
    scaleDown:
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lcr-replicas
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lcr-replicas}
