apiVersion: apps/v1
kind: Deployment
metadata:
  name: ldof-triage
spec:
  # One decides and the other stands by. Both serve the page.
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: ldof-triage
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ldof-triage
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: triage
          image: ldofstream
          # The worker's file names the brokers and the alert topics. The Secret ldof-triage names the receivers.
          args: [triage, --config, /etc/ldof/ldof.yaml, --pages-per-day, "5", --http, "0.0.0.0:8081"]
          env:
            - name: LDOF_ALERTMANAGER
              valueFrom:
                secretKeyRef: { name: ldof-triage, key: alertmanager, optional: true }
            - name: LDOF_WEBHOOK
              valueFrom:
                secretKeyRef: { name: ldof-triage, key: webhook, optional: true }
            - name: LDOF_PUBLIC_URL
              valueFrom:
                secretKeyRef: { name: ldof-triage, key: public-url, optional: true }
            - name: LDOF_HTTP_TOKEN
              valueFrom:
                secretKeyRef: { name: ldof-page, key: token, optional: true }
            - name: LDOF_KAFKA_SASL_USERNAME
              valueFrom:
                secretKeyRef: { name: ldof-kafka, key: username, optional: true }
            - name: LDOF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: { name: ldof-kafka, key: password, optional: true }
          ports:
            - name: http
              containerPort: 8081
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 30
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests:
              cpu: 100m
              memory: 1Gi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: settings, mountPath: /etc/ldof, readOnly: true }
            - { name: kafka, mountPath: /etc/ldof-kafka, readOnly: true }
      volumes:
        - name: settings
          configMap:
            name: ldof
        - name: kafka
          secret:
            secretName: ldof-kafka
            optional: true
