apiVersion: v1
kind: Service
metadata:
  name: ldof-triage
spec:
  selector:
    app.kubernetes.io/name: ldof-triage
  ports:
    - name: http
      port: 8081
      targetPort: http
