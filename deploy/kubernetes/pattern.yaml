apiVersion: apps/v1
kind: Deployment
metadata:
  name: fairrota-pattern
spec:
  selector:
    matchLabels: { app: fairrota-pattern }
  template:
    metadata:
      labels: { app: fairrota-pattern }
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
        - name: pattern
          image: fairrota-pattern
          env:
            - { name: FAIRROTA_TOKEN_FILE, value: /secrets/tokens/tokens }
            - { name: FAIRROTA_TLS_CERT, value: /secrets/tls/tls.crt }
            - { name: FAIRROTA_TLS_KEY, value: /secrets/tls/tls.key }
            # The kubelet's gRPC probes cannot use TLS, so health has a port of its own.
            - { name: FAIRROTA_HEALTH_LISTEN, value: "0.0.0.0:50050" }
            - { name: FAIRROTA_METRICS_LISTEN, value: "0.0.0.0:9090" }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: health, containerPort: 50050 }
            - { name: metrics, containerPort: 9090 }
          startupProbe: { grpc: { port: 50050 }, periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 90 }
          readinessProbe: { grpc: { port: 50050 }, periodSeconds: 5, timeoutSeconds: 5 }
          livenessProbe: { grpc: { port: 50050 }, periodSeconds: 20, timeoutSeconds: 10 }
          lifecycle:
            # Lets DNS forget this pod before it stops taking calls.
            preStop: { exec: { command: [sleep, "5"] } }
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: tokens, mountPath: /secrets/tokens, readOnly: true }
            - { name: tls, mountPath: /secrets/tls, readOnly: true }
      volumes:
        - { name: tmp, emptyDir: {} }
        - { name: tokens, secret: { secretName: fairrota-tokens } }
        - { name: tls, secret: { secretName: fairrota-tls } }
---
# Headless, so that a client sees every replica. Behind one virtual address it would stay with one pod.
apiVersion: v1
kind: Service
metadata:
  name: fairrota-pattern
spec:
  clusterIP: None
  selector: { app: fairrota-pattern }
  ports:
    - { name: grpc, port: 50051, appProtocol: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: fairrota-pattern
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: fairrota-pattern }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # Computations that run or wait, for each pod. A busy processor cannot tell one from fifty.
    - type: Pods
      pods:
        metric: { name: fairrota_backlog }
        target: { type: AverageValue, averageValue: "2" }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: fairrota-pattern
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: fairrota-pattern }
