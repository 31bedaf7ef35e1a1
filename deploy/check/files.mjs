// The deployment files, read the way their own tools read them.

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseAllDocuments } from "yaml";

export const repository = fileURLToPath(new URL("../..", import.meta.url));

export const read = (path) => readFileSync(join(repository, path), "utf8");

export function inTemporaryFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "ldof-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Renders deploy/k8s as it is, or with its optional components switched on as a user would: by uncommenting. */
export function render({ components }) {
  return inTemporaryFolder((folder) => {
    cpSync(join(repository, "deploy/k8s"), folder, { recursive: true });
    if (components) {
      const uncommented = read("deploy/k8s/kustomization.yaml").replace(/^# (?=components:|  - components)/gm, "");
      writeFileSync(join(folder, "kustomization.yaml"), uncommented);
    }
    const kubectl = fileURLToPath(new URL("node_modules/.bin/kubectl", import.meta.url));
    const yaml = execFileSync(kubectl, ["kustomize", folder], { encoding: "utf8" });
    return parseAllDocuments(yaml).map((document) => document.toJS());
  });
}

export const ofKind = (objects, kind) => objects.find((object) => object.kind === kind);

export const named = (objects, kind, name) =>
  objects.find((object) => object.kind === kind && object.metadata.name === name);

export function dashboardQueries() {
  const { panels } = JSON.parse(read("deploy/k8s/components/grafana/ldof-dashboard.json"));
  return panels.flatMap((panel) => panel.targets.map((target) => target.expr));
}

/** The arguments of each of the Dockerfile's instructions of one kind. */
export const instructions = (name) => read("Dockerfile").replaceAll("\\\n", "").split("\n")
  .filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
