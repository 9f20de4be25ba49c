apiVersion: apps/v1
kind: Deployment
metadata:
  name: fairrota-tasklist
spec:
  selector:
    matchLabels: { app: fairrota-tasklist }
  template:
    metadata:
      labels: { app: fairrota-tasklist }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9090" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The pause before SIGTERM, the service's drain of 25 s, and a margin.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: tasklist
          image: fairrota-tasklist
          env:
            - { name: FAIRROTA_TOKEN_FILE, value: /secrets/tokens/tokens }
            - { name: FAIRROTA_TLS_CERT, value: /secrets/tls/tls.crt }
            - { name: FAIRROTA_TLS_KEY, value: /secrets/tls/tls.key }
            # The kubelet's gRPC probes cannot use TLS, so health has a port of its own.
            - { name: FAIRROTA_HEALTH_LISTEN, value: "0.0.0.0:50050" }
            - { name: FAIRROTA_METRICS_LISTEN, value: "0.0.0.0:9090" }
            - { name: FAIRROTA_DASK_SCHEDULER, value: "fairrota-scheduler:8786" }
            - { name: FAIRROTA_DASK_CA, value: /secrets/dask/ca.crt }
            - { name: FAIRROTA_DASK_CERT, value: /secrets/dask/tls.crt }
            - { name: FAIRROTA_DASK_KEY, value: /secrets/dask/tls.key }
            # With these it plans in one call. It sends the file's first token.
            - { name: FAIRROTA_PATTERN_ADDRESS, value: "fairrota-pattern:50051" }
            - { name: FAIRROTA_PATTERN_TOKEN_FILE, value: /secrets/tokens/tokens }
            - { name: FAIRROTA_PATTERN_CA, value: /secrets/tls/ca.crt }
            # A pod sees all of its node's cores, whatever its share.
            - { name: FAIRROTA_THREADS, valueFrom: { resourceFieldRef: { resource: requests.cpu } } }
          ports:
            - { name: grpc, containerPort: 50052 }
            - { name: health, containerPort: 50050 }
            - { name: metrics, containerPort: 9090 }
          startupProbe: { grpc: { port: 50050 }, periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 90 }
          readinessProbe: { grpc: { port: 50050 }, periodSeconds: 5, timeoutSeconds: 5 }
          livenessProbe: { grpc: { port: 50050 }, periodSeconds: 20, timeoutSeconds: 10 }
          lifecycle:
            # Lets DNS forget this pod before it stops taking calls.
            preStop: { exec: { command: [sleep, "5"] } }
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: tokens, mountPath: /secrets/tokens, readOnly: true }
            - { name: tls, mountPath: /secrets/tls, readOnly: true }
            - { name: dask-tls, mountPath: /secrets/dask, readOnly: true }
      volumes:
        - { name: tmp, emptyDir: {} }
        - { name: tokens, secret: { secretName: fairrota-tokens } }
        - { name: tls, secret: { secretName: fairrota-tls } }
        - { name: dask-tls, secret: { secretName: fairrota-dask-tls } }
---
# Headless, so that a client sees every replica. Behind one virtual address it would stay with one pod.
apiVersion: v1
kind: Service
metadata:
  name: fairrota-tasklist
spec:
  clusterIP: None
  selector: { app: fairrota-tasklist }
  ports:
    - { name: grpc, port: 50052, appProtocol: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: fairrota-tasklist
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: fairrota-tasklist }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # Computations that run or wait, for each pod. A busy processor cannot tell one from fifty.
    - type: Pods
      pods:
        metric: { name: fairrota_backlog }
        target: { type: AverageValue, averageValue: "4" }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: fairrota-tasklist
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: fairrota-tasklist }
