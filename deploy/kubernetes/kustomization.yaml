apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [pattern.yaml, tasklist.yaml, dask.yaml, network-policy.yaml]
# Add `newName` to each, with the registry that you pushed the images to.
images:
  - { name: fairrota-pattern, newTag: 1.0.0 }
  - { name: fairrota-tasklist, newTag: 1.0.0 }
