# For clients.
apiVersion: v1
kind: Service
metadata:
  name: kindred
spec:
  selector:
    app.kubernetes.io/name: kindred
    app.kubernetes.io/component: coordinator
  ports:
    - name: https
      port: 9200
    - name: grpc
      port: 9300
---
# Gives each node a name that the others reach it by.
apiVersion: v1
kind: Service
metadata:
  name: kindred-nodes
spec:
  clusterIP: None
  # A node becomes ready by joining, for which it must already be reachable.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: kindred
  ports:
    - name: grpc
      port: 9300
    - name: raft
      port: 9400
