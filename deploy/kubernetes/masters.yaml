# Three masters. What all nodes share is in node.yaml.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: kindred-master
spec:
  serviceName: kindred-nodes
  replicas: 3
  # No master is ready until all three have formed the cluster, so they must start together.
  podManagementPolicy: Parallel
  minReadySeconds: 10
  selector:
    matchLabels:
      app.kubernetes.io/name: kindred
      app.kubernetes.io/component: master
  template:
    metadata:
      labels:
        app.kubernetes.io/name: kindred
        app.kubernetes.io/component: master
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: kindred
              app.kubernetes.io/component: master
      containers:
        - name: kindred
          image: kindred
          args: [start, --roles=master]
          env:
            - name: KINDRED_HEAP
              value: 512m
          resources:
            requests:
              cpu: 250m
              memory: 1Gi
            limits:
              memory: 1Gi
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 2Gi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: kindred-master
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: kindred
      app.kubernetes.io/component: master
