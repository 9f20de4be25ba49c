# Dask runs any code that reaches its ports, so only the task-list service and Dask itself may.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: fairrota-dask
spec:
  podSelector:
    matchExpressions:
      - { key: app, operator: In, values: [fairrota-scheduler, fairrota-worker] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - { key: app, operator: In, values: [fairrota-tasklist, fairrota-scheduler, fairrota-worker] }
      ports:
        - { protocol: TCP, port: 8786 }
