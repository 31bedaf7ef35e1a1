// Runs the image with exactly the arguments, environment and files that the deployment files give it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { run, seal, until, writeFile } from "./container.mjs";
import { dashboardQueries, named, ofKind, read, render } from "./files.mjs";

const objects = render({ components: true });
const pod = ofKind(objects, "Deployment").spec.template.spec;
const [container] = pod.containers;
const secrets = {
  "ldof-kafka": { username: "ldof", password: "a-password" },
  "ldof-page": { token: "a-token" },
  "ldof-notify": { alertmanager: "", webhook: "http://127.0.0.1:9093/a-token" },
  "ldof-triage": { alertmanager: "", webhook: "http://127.0.0.1:9093/stories", "public-url": "http://ldof.example" },
};

for (const { name, mountPath } of container.volumeMounts) {
  const { configMap, secret } = pod.volumes.find((volume) => volume.name === name);
  const files = secret
    ? secrets[secret.secretName]
    : objects.find(({ kind, metadata }) => kind === "ConfigMap" && metadata.name === configMap.name).data;
  for (const [file, text] of Object.entries(files)) writeFile(join(mountPath, file), text);
}

const events = Array.from({ length: 300 }, (_, i) => ({ pump: "p", temp: i === 299 ? 99 : 60 + Math.sin(i), rpm: 9 }));
writeFile("/pumps.jsonl", events.map((event) => JSON.stringify(event)).join("\n"));
seal();

const get = (port, path, token) =>
  fetch(`http://127.0.0.1:${port}${path}`, { headers: token ? { Authorization: `Bearer ${token}` } : {} });

const metrics = async (port) => (await get(port, "/metrics")).text();

const hasAlerted = async (port) => /^ldof_alerts_total\S* [1-9]/m.test(await metrics(port));

async function startBroker(context) {
  const broker = run(context, ["broker", "--port", "9092"]);
  await until("the broker listens", async () => broker.output.includes(":9092"));
}

/** The paths that are posted to a receiver on Alertmanager's port. */
function startReceiver(context) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.end();
  }).listen(9093, "127.0.0.1");
  context.after(() => server.close().closeAllConnections());
  return paths;
}

const environmentOf = ({ env }) => Object.fromEntries(
  env.map(({ name, valueFrom: { secretKeyRef } }) => [name, secrets[secretKeyRef.name][secretKeyRef.key]]));

const probePasses = async ({ httpGet }, { ports } = container) =>
  (await get(ports.find(({ name }) => name === httpGet.port).containerPort, httpGet.path)).ok;

test("with no Secret and no broker, the pod is healthy, is not ready, and its page is closed", async (context) => {
  const worker = run(context, container.args);
  await until("it has started", () => probePasses(container.startupProbe));
  assert.ok(await probePasses(container.livenessProbe));
  assert.ok(!await probePasses(container.readinessProbe));
  assert.equal((await get(container.ports[0].containerPort, "/page/view")).status, 403);
  assert.equal(await worker.stop(), 0);
});

test("the pod gets ready, alerts, has the metrics that rules and dashboard use, and stops in time", async (context) => {
  const port = container.ports[0].containerPort;
  const settings = parse(read("deploy/k8s/ldof.yaml"));
  await startBroker(context);
  run(context, [
    "feed", "/pumps.jsonl", "--bootstrap-servers", settings["bootstrap-servers"], "--topic", settings.topic,
    "--key", settings.key,
  ]);
  const forEveryPanel = { LDOF_SERIES_METRICS: "10", LDOF_PRESET: "monitor" };
  const worker = run(context, container.args, { ...environmentOf(container), ...forEveryPanel });

  await until("it is ready", () => probePasses(container.readinessProbe));
  await until("it has alerted", () => hasAlerted(port));
  assert.ok(await probePasses(container.livenessProbe));
  assert.equal((await get(port, "/page/view")).status, 401);
  assert.equal((await get(port, "/page/view", secrets["ldof-page"].token)).status, 200);

  const posted = startReceiver(context);
  const [triage] = named(objects, "Deployment", "ldof-triage").spec.template.spec.containers;
  const triager = run(context, triage.args, environmentOf(triage));
  await until("triage is ready", () => probePasses(triage.readinessProbe, triage));
  await until("triage delivers", async () => posted.includes("/stories"));
  assert.ok(await probePasses(triage.livenessProbe, triage));

  const series = async () => (await get(port, "/series", secrets["ldof-page"].token)).text();
  const scrapes = () => Promise.all([metrics(port), series(), metrics(triage.ports[0].containerPort)]);
  const used = JSON.stringify([ofKind(objects, "PrometheusRule").spec, dashboardQueries()]).match(/ldof_\w+/g);
  for (const name of new Set(used)) {
    await until(`it has ${name}`, async () => new RegExp(`^${name}[ {]`, "m").test((await scrapes()).join("\n")));
  }
  for (const input of await scrapes()) execFileSync("promtool", ["check", "metrics"], { input });
  assert.equal(await triager.stop(), 0);

  const [notify] = named(objects, "Deployment", "ldof-notify").spec.template.spec.containers;
  const notifier = run(context, notify.args, environmentOf(notify));
  await until("the notifier delivers", async () => posted.includes("/a-token"));
  assert.equal(await notifier.stop(), 0);

  const stopping = Date.now();
  assert.equal(await worker.stop(), 0);
  assert.ok(Date.now() - stopping < 1000 * pod.terminationGracePeriodSeconds);
  assert.doesNotMatch(worker.output + notifier.output + triager.output, /a-password|a-token/);
});

test("the compose file's services fill the pages that its links open, and tell Alertmanager", async (context) => {
  const compose = read("docker-compose.yml");
  const { feed, worker, triage, notify } = parse(compose.replace(/\$\{\w+:-(.*?)\}/g, "$1")).services;
  const [[, fleetPort], [, port, token]] = compose.matchAll(/localhost:(\d+)\/#token=(\S+)/g);
  await startBroker(context);
  run(context, feed.command);
  const running = run(context, worker.command, worker.environment);

  await until("it has alerted", () => hasAlerted(port));
  await until("the page lists an alert",
    async () => (await (await get(port, "/page/view", token)).json()).incidents.length > 0);
  const posted = startReceiver(context);
  const triager = run(context, triage.command, triage.environment);
  await until("the fleet's page lists a story",
    async () => (await (await get(fleetPort, "/page/view", token)).json()).fleet.sent.length > 0);
  await until("Alertmanager is told of it", async () => posted.includes("/api/v2/alerts"));
  assert.equal(await triager.stop(), 0);
  posted.length = 0;
  run(context, notify.command);
  await until("Alertmanager is told of every alert", async () => posted.includes("/api/v2/alerts"));
  assert.equal(await running.stop(), 0);
});
