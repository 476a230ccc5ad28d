# What every node has, whatever its role. kustomization.yaml merges this into each StatefulSet.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: any
spec:
  template:
    spec:
      # The variables that links add begin with KINDRED_, as options do.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: kindred
          env:
            - name: KINDRED_NAME
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: KINDRED_ADVERTISED_HOST
              value: $(KINDRED_NAME).kindred-nodes
            - name: KINDRED_MASTERS
              value: kindred-master-0.kindred-nodes:9300,kindred-master-1.kindred-nodes:9300,kindred-master-2.kindred-nodes:9300
            - name: KINDRED_SECURITY
              value: /etc/kindred/certs/node
            - name: KINDRED_DESTRUCTIVE_REQUIRES_QUERY
              value: "true"
          ports:
            - name: https
              containerPort: 9200
            - name: grpc
              containerPort: 9300
            - name: raft
              containerPort: 9400
          startupProbe:
            httpGet: {scheme: HTTPS, port: https, path: /_health/live}
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 120
          livenessProbe:
            httpGet: {scheme: HTTPS, port: https, path: /_health/live}
            periodSeconds: 10
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {scheme: HTTPS, port: https, path: /_health/ready}
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /var/lib/kindred
            - name: certs
              mountPath: /etc/kindred/certs/node
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: certs
          secret:
            secretName: kindred-node-certs
            defaultMode: 0440
        - name: tmp
          emptyDir: {}
