apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - service.yaml
  - disruption-budget.yaml

# The ConfigMap's name gets a hash of the file, so a changed setting rolls the pods.
configMapGenerator:
  - name: ldof
    files:
      - ldof.yaml

# Build the Dockerfile, push the image and name it here.
images:
  - name: ldofstream
    newName: ldofstream
    newTag: 0.1.0

labels:
  - pairs:
      app.kubernetes.io/name: ldof

# See docs/deploy.md for what each needs.
# components:
#   - components/triage
#   - components/notify
#   - components/keda
#   - components/prometheus
#   - components/grafana
