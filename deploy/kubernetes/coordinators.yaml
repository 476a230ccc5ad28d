# Two coordinators, so that one serves while the other is replaced. What all nodes share is in node.yaml.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: kindred-coordinator
spec:
  serviceName: kindred-nodes
  replicas: 2
  podManagementPolicy: Parallel
  minReadySeconds: 10
  selector:
    matchLabels:
      app.kubernetes.io/name: kindred
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: kindred
        app.kubernetes.io/component: coordinator
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: kindred
              app.kubernetes.io/component: coordinator
      containers:
        - name: kindred
          image: kindred
          args: [start, --roles=coordinator]
          env:
            - name: KINDRED_HEAP
              value: 1g
          lifecycle:
            # Time for the Service to stop sending requests here.
            preStop:
              exec:
                command: [sleep, "10"]
          resources:
            requests:
              cpu: 500m
              memory: 2Gi
            limits:
              memory: 2Gi
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 1Gi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: kindred-coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: kindred
      app.kubernetes.io/component: coordinator
