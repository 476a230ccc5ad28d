# kubectl apply -k deploy/kubernetes, once the secret kindred-node-certs exists. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - services.yaml
  - masters.yaml
  - data.yaml
  - coordinators.yaml
patches:
  - path: node.yaml
    target:
      kind: StatefulSet
images:
  - name: kindred
    newName: kindred
    newTag: local
