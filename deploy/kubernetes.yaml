# Three replicas of one node, on a PostgreSQL that you run. docs/replicas.md says how to make the secret.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: validator-oracle
spec:
  replicas: 3
  selector:
    matchLabels: { app: validator-oracle }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: validator-oracle }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The service stops within 8 s, and hands its roles over as it does.
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: validator-oracle }
      containers:
        - name: oracle
          # Build it from the Dockerfile, push it to your registry, and name it here.
          image: validator-oracle:0.1.0
          args: [start, --config, /run/secrets/oracle/settings.yaml]
          env:
            # The image names a SQLite file, and the environment wins over the settings file unless it is empty.
            - { name: ORACLE_DATABASE_URL, value: "" }
            - { name: ORACLE_PRIVATE_KEY, value: "file:/run/secrets/oracle/key" }
          ports:
            - { name: http, containerPort: 8080 }
          # Ten minutes, for a migration.
          startupProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          # Not /ready: a restart mends neither a provider nor an empty wallet.
          livenessProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /run/secrets/oracle, readOnly: true }
            - { name: data, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: secrets
          # 288 is 0440: the owner and fsGroup may read.
          secret: { secretName: validator-oracle, defaultMode: 288 }
        # Only downloaded compilers are kept here. The store is in PostgreSQL.
        - { name: data, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: validator-oracle
spec:
  selector: { app: validator-oracle }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: validator-oracle
spec:
  maxUnavailable: 1
  # All replicas are unready together while the chain is out of reach, and that should not keep a machine from draining.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app: validator-oracle }
