// A stand-in for a container: the image's files over this machine's /usr and .NET, with nothing writable.
// It mounts, so it must run in a mount namespace of its own.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { instructions } from "./files.mjs";

const root = process.env.IMAGE_ROOT;
const where = (command) => realpathSync(execFileSync("which", [command], { encoding: "utf8" }).trim());

export function writeFile(path, text) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

/** Ends the writing of files. */
export function seal() {
  const bind = (from, to) => execFileSync("mount", ["--bind", "-o", "ro", from, to]);
  writeFile("/etc/hosts", "127.0.0.1 localhost kafka alertmanager\n");
  const folders = ["/usr", "/lib", "/lib64", "/proc"].filter(existsSync).map((path) => [path, path]);
  const devices = ["/dev/null", "/dev/urandom"].map((path) => [path, path]);
  folders.push([dirname(where("dotnet")), "/dotnet"]);
  for (const [, path] of folders) mkdirSync(join(root, path));
  for (const [, path] of devices) writeFile(path, "");

  execFileSync("chmod", ["-R", "a+rX", root]);
  bind(root, root);
  for (const [from, to] of [...folders, ...devices]) bind(from, join(root, to));
  execFileSync("ip", ["link", "set", "lo", "up"]);
}

/** Runs the image's entry point as the image's user, with no environment but the image's and the given one. */
export function run(context, args, environment = {}) {
  const imageEnvironment = Object.fromEntries(instructions("ENV").map((pair) => pair.split("=")));
  const entryPoint = JSON.parse(instructions("ENTRYPOINT")[0]);
  const child = spawn(where("chroot"), [`--userspec=${instructions("USER")[0]}`, root, ...entryPoint, ...args], {
    env: { PATH: "/dotnet", HOME: "/home/app", ...imageEnvironment, ...environment },
  });
  const closed = once(child, "close");
  const container = {
    output: "",
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await closed)[0];
    },
  };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (container.output += text));
  context.after(async () => {
    await container.stop("SIGKILL");
    if (!context.passed) console.log(`${args[0]}:\n${container.output.slice(-4000)}`);
  });
  return container;
}

export async function until(what, holds) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await pause(200)) {
    if (await holds().catch(() => false)) return;
  }
  throw new Error(`Gave up waiting until ${what}.`);
}
