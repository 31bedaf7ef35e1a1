import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { dashboardQueries, inTemporaryFolder, instructions, named, ofKind, read, render } from "./files.mjs";
import { faultsOf } from "./schema.mjs";

const plain = render({ components: false });
const full = render({ components: true });
const { template } = ofKind(plain, "Deployment").spec;
const [worker] = template.spec.containers;

function promtool(command, files) {
  inTemporaryFolder((cwd) => {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), JSON.stringify(content));
    execFileSync("promtool", command, { cwd, stdio: "inherit" });
  });
}

test("every rendered object fits its schema, with no unknown field", async () => {
  for (const object of [...plain, ...full]) assert.deepEqual(await faultsOf(object), []);
});

test("a misspelt field and a wrong type would be caught", async () => {
  const deployment = structuredClone(ofKind(plain, "Deployment"));
  deployment.spec.template.spec.containers[0].readinessProbe.periodSecond = 1;
  assert.deepEqual(await faultsOf(deployment),
    ["Deployment.spec.template.spec.containers.0.readinessProbe.periodSecond is unknown"]);
  deployment.spec.replicas = "two";
  assert.match((await faultsOf(deployment))[0], /replicas/);
});

test("without components, a cluster needs no operator", () => {
  assert.deepEqual(plain.map(({ kind }) => kind).sort(), ["ConfigMap", "Deployment", "PodDisruptionBudget", "Service"]);
});

test("the pod meets the restricted profile, as the image's own user and with a read-only root", () => {
  const { runAsNonRoot, runAsUser, runAsGroup, seccompProfile } = template.spec.securityContext;
  assert.deepEqual([runAsNonRoot, seccompProfile.type], [true, "RuntimeDefault"]);
  assert.deepEqual([`${runAsUser}:${runAsGroup}`], instructions("USER"));
  assert.deepEqual(worker.securityContext,
    { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: ["ALL"] } });
  assert.ok(template.spec.volumes.every((volume) => volume.configMap || volume.secret));
});

test("every selector finds the pod, and every port name its port", () => {
  const { selector, ports } = ofKind(full, "Service").spec;
  const selectors = ["Deployment", "PodDisruptionBudget", "PodMonitor"].map((kind) => ofKind(full, kind).spec.selector);
  for (const labels of [selector, ...selectors.map(({ matchLabels }) => matchLabels)]) {
    assert.deepEqual(labels, template.metadata.labels);
  }
  assert.equal(ports[0].targetPort, worker.ports[0].name);
  assert.equal(ofKind(full, "PodMonitor").spec.podMetricsEndpoints[0].port, worker.ports[0].name);
});

test("triage's pod is as restricted as the worker's, and its Service and PodMonitor find it", () => {
  const [{ template: pod }, service, monitor] =
    ["Deployment", "Service", "PodMonitor"].map((kind) => named(full, kind, "ldof-triage").spec);
  const [triage] = pod.spec.containers;
  assert.deepEqual(
    [pod.spec.securityContext, triage.securityContext, triage.image],
    [template.spec.securityContext, worker.securityContext, worker.image]);
  assert.deepEqual([service.selector, monitor.selector.matchLabels], [pod.metadata.labels, pod.metadata.labels]);
  assert.deepEqual([service.ports[0].targetPort, monitor.podMetricsEndpoints[0].port], ["http", triage.ports[0].name]);
});

test("the image's tag is the product's version", () => {
  assert.equal(worker.image.split(":")[1], /<Version>(.+)</.exec(read("Directory.Build.props"))[1]);
});

test("KEDA watches the worker's own group and topic, and alone sets the replicas", () => {
  const settings = parse(ofKind(plain, "ConfigMap").data["ldof.yaml"]);
  const { bootstrapServers, consumerGroup, topic } = ofKind(full, "ScaledObject").spec.triggers[0].metadata;
  assert.deepEqual([consumerGroup, topic], [settings.group, settings.topic]);
  // KEDA asks from its own namespace, where a Service's short name does not resolve.
  assert.equal(bootstrapServers.replace(/\.[\w-]+\.svc:/, ":"), settings["bootstrap-servers"]);
  assert.match(bootstrapServers, /\.svc:/);
  assert.equal(ofKind(full, "Deployment").spec.replicas, undefined);
});

test("each Prometheus rule fires on its own fault and on no other", () => {
  const rules = ofKind(full, "PrometheusRule").spec;
  const healthy = {
    'up{job="ldof"}': "1x60",
    ldof_records_total: "0+6000x60",
    ldof_events_valid_total: "0+6000x60",
    ldof_events_rejected_total: "0+6x60",
    ldof_evictions_total: "0x60",
    ldof_lag_records: "200x60",
    ldof_waiting: "0x60",
    ldof_triage_active: "1x60",
    ldof_checkpoint_age_seconds: "3x60",
    'ldof_windows{state="warm"}': "10x60",
  };
  const stalled = { ldof_records_total: "0x60", ldof_events_valid_total: "0x60", ldof_events_rejected_total: "0x60" };
  const cases = [
    [null, {}],
    [null, { ldof_lag_records: "900000-6000x60" }],
    [null, { ...stalled, ldof_lag_records: "0x60" }],
    ["LdofDown", { 'up{job="ldof"}': "0x60" }],
    [null, { ldof_waiting: "0x46 1 1 0x12" }],
    ["LdofTriageIdle", { ldof_triage_active: "0x60" }],
    ["LdofWaiting", { ldof_waiting: "1x60" }],
    ["LdofFallingBehind", { ldof_lag_records: "0+6000x60" }],
    ["LdofFallingBehind", stalled],
    // Each record gives a hundred events.
    ["LdofFallingBehind", { ldof_lag_records: "60000x60", ldof_events_valid_total: "0+600000x60" }],
    ["LdofCheckpointsStalled", { ldof_checkpoint_age_seconds: "0+60x60" }],
    ["LdofRejectingRecords", { ldof_events_rejected_total: "0+600x60" }],
    ["LdofNothingWarm", { 'ldof_windows{state="warm"}': "0x60" }],
    ["LdofMemoryFull", { ldof_events_unwatched_total: "0+1x60" }],
    ["LdofEvictingKeys", { ldof_evictions_total: "0+1x60" }],
  ];
  const tests = cases.map(([alert, changes]) => ({
    interval: "1m",
    input_series: Object.entries({ ...healthy, ...changes }).map(([series, values]) => ({ series, values })),
    promql_expr_test: [{
      expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
      eval_time: "50m",
      exp_samples: alert ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
    }],
  }));
  assert.ok(rules.groups[0].rules.every((rule) => cases.some(([alert]) => alert === rule.alert)));
  promtool(["test", "rules", "tests"], { rules, tests: { rule_files: ["rules"], tests } });
});

test("the dashboard's queries are valid PromQL", () => {
  const rules = dashboardQueries()
    .map((query, i) => ({ record: `query_${i}`, expr: query.replaceAll("$__rate_interval", "1m") }));
  promtool(["check", "rules", "rules"], { rules: { groups: [{ name: "dashboard", rules }] } });
});
