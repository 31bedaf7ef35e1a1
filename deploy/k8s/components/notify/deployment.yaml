apiVersion: apps/v1
kind: Deployment
metadata:
  name: ldof-notify
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: ldof-notify
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ldof-notify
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
        - name: notify
          image: ldofstream
          # The worker's file names the brokers and the alert topics. The Secret ldof-notify names the receivers.
          args: [notify, --config, /etc/ldof/ldof.yaml]
          env:
            - name: LDOF_ALERTMANAGER
              valueFrom:
                secretKeyRef: { name: ldof-notify, key: alertmanager, optional: true }
            - name: LDOF_WEBHOOK
              valueFrom:
                secretKeyRef: { name: ldof-notify, key: webhook, optional: true }
            - name: LDOF_KAFKA_SASL_USERNAME
              valueFrom:
                secretKeyRef: { name: ldof-kafka, key: username, optional: true }
            - name: LDOF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: { name: ldof-kafka, key: password, optional: true }
          resources:
            requests:
              cpu: 50m
              memory: 256Mi
            limits:
              memory: 512Mi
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
