# The scheduler and workers need no disruption budget: a lost batch is run again by the service.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fairrota-scheduler
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: fairrota-scheduler }
  template:
    metadata:
      labels: { app: fairrota-scheduler }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: scheduler
          image: fairrota-tasklist
          args:
            - dask
            - scheduler
            - --port=8786
            - --host=$(POD_IP)
            - --protocol=tls
            - --tls-ca-file=/secrets/dask/ca.crt
            - --tls-cert=/secrets/dask/tls.crt
            - --tls-key=/secrets/dask/tls.key
            - --no-dashboard
            - --dashboard-address=$(POD_IP):8787
          env:
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
          ports:
            - { name: dask, containerPort: 8786 }
          readinessProbe: { httpGet: { path: /health, port: 8787 }, periodSeconds: 5, timeoutSeconds: 5 }
          livenessProbe: { httpGet: { path: /health, port: 8787 }, periodSeconds: 30, timeoutSeconds: 10 }
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: dask-tls, mountPath: /secrets/dask, readOnly: true }
      volumes:
        - { name: tmp, emptyDir: {} }
        - { name: dask-tls, secret: { secretName: fairrota-dask-tls } }
---
apiVersion: v1
kind: Service
metadata:
  name: fairrota-scheduler
spec:
  selector: { app: fairrota-scheduler }
  ports:
    - { name: dask, port: 8786 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fairrota-worker
spec:
  selector:
    matchLabels: { app: fairrota-worker }
  template:
    metadata:
      labels: { app: fairrota-worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: fairrota-tasklist
          args:
            - dask
            - worker
            - tls://fairrota-scheduler:8786
            - --worker-port=8786
            - --nthreads=1
            - --no-nanny
            # By default Dask would divide the pod's memory by the node's cores, and pause at that.
            - --memory-limit=0
            - --host=$(POD_IP)
            - --protocol=tls
            - --tls-ca-file=/secrets/dask/ca.crt
            - --tls-cert=/secrets/dask/tls.crt
            - --tls-key=/secrets/dask/tls.key
            - --no-dashboard
            - --dashboard-address=$(POD_IP):8787
          env:
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
          ports:
            - { name: dask, containerPort: 8786 }
          readinessProbe: { httpGet: { path: /health, port: 8787 }, periodSeconds: 5, timeoutSeconds: 5 }
          livenessProbe: { httpGet: { path: /health, port: 8787 }, periodSeconds: 30, timeoutSeconds: 10 }
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: dask-tls, mountPath: /secrets/dask, readOnly: true }
      volumes:
        - { name: tmp, emptyDir: {} }
        - { name: dask-tls, secret: { secretName: fairrota-dask-tls } }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: fairrota-worker
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: fairrota-worker }
  minReplicas: 2
  maxReplicas: 100
  metrics:
    # Eight workers for each computation of the task-list service. Their processors are no guide, as they
    # stand idle between a search's rounds however much work is waiting.
    - type: External
      external:
        metric: { name: fairrota_tasklist_backlog }
        target: { type: AverageValue, averageValue: 125m }
