apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: ldof
spec:
  groups:
    - name: ldof
      rules:
        - alert: LdofDown
          expr: absent(up{job="ldof"} == 1)
          for: 5m
          labels: { severity: critical }
          annotations:
            summary: No worker is running, so nothing is being scored.

        - alert: LdofTriageIdle
          expr: max by (namespace) (ldof_triage_active) == 0
          for: 5m
          labels: { severity: critical }
          annotations:
            summary: No triage process is deciding, so no story is being sent. Its log says why.

        - alert: LdofWaiting
          expr: max by (namespace, pod, dependency) (ldof_waiting) == 1
          for: 5m
          labels: { severity: critical }
          annotations:
            summary: A pod has been waiting for {{ $labels.dependency }}. Its log has the cause and the cure.

        # Summed over pods, so that a partition that moves keeps its history.
        - alert: LdofFallingBehind
          expr: >-
            sum by (namespace) (ldof_lag_records) > 60 * sum by (namespace) (rate(ldof_records_total[5m]))
            and deriv((sum by (namespace) (ldof_lag_records))[10m:30s]) >= 0
          for: 10m
          labels: { severity: warning }
          annotations:
            summary: The workers are over a minute behind and not catching up. Add workers, or see their logs.

        - alert: LdofCheckpointsStalled
          expr: max by (namespace, pod) (ldof_checkpoint_age_seconds) > 120
          for: 5m
          labels: { severity: critical }
          annotations:
            summary: A worker cannot save its progress. Check the brokers, and its rights on the topics it writes.

        - alert: LdofRejectingRecords
          expr: >-
            sum by (namespace) (rate(ldof_events_rejected_total[5m]))
            > 0.05 * sum by (namespace) (rate(ldof_events_valid_total[5m]))
          for: 10m
          labels: { severity: warning }
          annotations:
            summary: Over one record is rejected for every 20 events. The dead letters' headers say why.

        - alert: LdofNothingWarm
          expr: >-
            sum by (namespace) (ldof_windows{state="warm"}) == 0
            and sum by (namespace) (rate(ldof_events_valid_total[5m])) > 0
          for: 30m
          labels: { severity: warning }
          annotations:
            summary: Events arrive, but no key has more than k of them. The key may be unique to each event.

        - alert: LdofMemoryFull
          expr: sum by (namespace) (rate(ldof_events_unwatched_total[5m])) > 0
          for: 15m
          labels: { severity: warning }
          annotations:
            summary: A worker's memory is full, so new keys are not watched. Its log names the latest.

        - alert: LdofEvictingKeys
          expr: sum by (namespace) (rate(ldof_evictions_total[5m])) > 0
          for: 30m
          labels: { severity: info }
          annotations:
            summary: There are more keys than max-keys or memory allows, so some lose their windows.
