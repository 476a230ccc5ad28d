# The data nodes. Half of their memory is left to the page cache. What all nodes share is in node.yaml.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: kindred-data
spec:
  serviceName: kindred-nodes
  replicas: 3
  podManagementPolicy: Parallel
  # A ready node has joined, but its copies may still be catching up.
  minReadySeconds: 30
  selector:
    matchLabels:
      app.kubernetes.io/name: kindred
      app.kubernetes.io/component: data
  template:
    metadata:
      labels:
        app.kubernetes.io/name: kindred
        app.kubernetes.io/component: data
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: kindred
              app.kubernetes.io/component: data
      containers:
        - name: kindred
          image: kindred
          args: [start, --roles=data]
          env:
            - name: KINDRED_HEAP
              value: 2g
          resources:
            requests:
              cpu: "1"
              memory: 4Gi
            limits:
              memory: 4Gi
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 50Gi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: kindred-data
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: kindred
      app.kubernetes.io/component: data
