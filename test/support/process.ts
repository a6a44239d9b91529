import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url)).slice(0, -1);
export const cli = join(projectRoot, "dist/cli/main.js");

/** Runs `cleanUp` when the current test ends. Outside a test, as in `beforeAll`, that is the caller's job. */
export function whenTestEnds(cleanUp) {
  try {
    onTestFinished(cleanUp);
  } catch {
    // No test is running.
  }
}

export function scratchFolder(prefix = "pvm-test-") {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  whenTestEnds(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function killGroup(pid, signal = "SIGKILL") {
  try {
    process.kill(-pid, signal);
  } catch {
    // It has ended already.
  }
}

/**
 * Starts a command in a session of its own, with a time limit. `output` grows as it runs, and `ended`
 * gives `{ status, signal, stdout, stderr }`. Its input stays open unless `input` is given.
 */
export function start(command, args = [], { input, timeout = 100_000, ...options } = {}) {
  const child = spawn(command, args, { detached: true, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  child.stdin.on("error", () => {});
  if (input !== undefined) child.stdin.end(input);
  let running = true;
  const kill = () => {
    if (!running) return;
    killGroup(child.pid);
    // Something that it started in another session may hold these open.
    child.stdout.destroy();
    child.stderr.destroy();
  };
  const timer = setTimeout(kill, timeout);
  whenTestEnds(kill);
  const ended = once(child, "close")
    .then(([status, signal]) => ({ status, signal, ...output }))
    .finally(() => {
      running = false;
      clearTimeout(timer);
    });
  return { child, output, ended };
}

export function run(command, args = [], options = {}) {
  return start(command, args, { input: "", ...options }).ended;
}

/** Runs a command that has to succeed, and returns its standard output. */
export async function succeed(command, args = [], options = {}) {
  const { status, stdout, stderr } = await run(command, args, options);
  if (status !== 0)
    throw new Error(`${[command, ...args].join(" ")} gave status ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export function pvmTs(args, options = {}) {
  return run(process.execPath, [cli, ...args], options);
}

/** Polls until `condition` gives something truthy, and returns that. */
export async function until(condition, timeout = 60_000) {
  for (const deadline = Date.now() + timeout; Date.now() < deadline; await sleep(10)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`still false after ${timeout} ms: ${condition}`);
}
