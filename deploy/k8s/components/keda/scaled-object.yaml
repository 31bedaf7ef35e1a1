apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ldof
spec:
  scaleTargetRef:
    name: ldof
  minReplicaCount: 1
  maxReplicaCount: 8
  advanced:
    horizontalPodAutoscalerConfig:
      # Each change moves partitions, whose windows must then be restored, so change seldom.
      behavior:
        scaleUp:
          stabilizationWindowSeconds: 60
        scaleDown:
          stabilizationWindowSeconds: 600
          policies:
            - { type: Pods, value: 1, periodSeconds: 300 }
  triggers:
    - type: kafka
      metadata:
        # Keep these five in step with ldof.yaml.
        # KEDA connects from its own namespace, so name the brokers' one. They must advertise such names too.
        bootstrapServers: kafka.default.svc:9092
        consumerGroup: ldof
        topic: events
        # KEDA's own words: plaintext for PLAIN, scram_sha256, scram_sha512 or oauthbearer.
        sasl: none
        tls: disable
        offsetResetPolicy: earliest
        # Offsets are committed at checkpoints, so a worker that keeps up still shows some seconds of lag.
        # Make this about 30 seconds of what one worker can score.
        lagThreshold: "1000000"
      authenticationRef:
        name: ldof-kafka
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: ldof-kafka
spec:
  secretTargetRef:
    - { parameter: username, name: ldof-kafka, key: username }
    - { parameter: password, name: ldof-kafka, key: password }
    - { parameter: ca, name: ldof-kafka, key: ca.crt }
