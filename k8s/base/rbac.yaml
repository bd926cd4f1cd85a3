apiVersion: v1
kind: ServiceAccount
metadata:
  name: volgrid
---
# A starting node lists the pods of its namespace to find the others. It makes no other request.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: volgrid
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: volgrid
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: volgrid
subjects:
  - kind: ServiceAccount
    name: volgrid
