import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { killGroup, projectRoot, run, start, succeed, until, whenTestEnds } from "./process.js";

export const root = process.env.TEST_PVM_ROOT;
export const arch = execFileSync(join(root, "lib/pvmgetarch"), { encoding: "utf8" }).trim();

/** Compiles a C or Fortran program against our archives or stock's, as a legacy makefile would. */
export async function compile(source, output, { lib = "ours", flags = [] } = {}) {
  const fortran = !source.endsWith(".c");
  const names = [...(fortran ? ["fpvm3"] : []), "gpvm3", "pvm3"].map((name) => `-l:lib${name}.a`);
  const paths =
    lib === "stock" ? ["-I/usr/include", "-l:libtirpc.so.3"] : [`-I${root}/include`, `-L${root}/lib/${arch}`];
  const [compiler, ...dialect] = fortran ? ["gfortran", "-std=legacy", "-w"] : ["gcc"];
  await succeed(compiler, ["-O1", ...dialect, source, "-o", output, ...flags, ...names, ...paths, "-lm"], {
    cwd: parse(output).dir,
  });
  return output;
}

/** Starts a private one-host machine on loopback. `dir` is its HOME, its PVM_TMP and its spawn path. */
export async function startMachine({ daemon = "ours", env: extraEnv = {}, args = ["-nlocalhost"] } = {}) {
  const dir = mkdtempSync(join(tmpdir(), "pvm-test-"));
  const stock = daemon === "stock";
  const env = {
    ...process.env,
    HOME: dir,
    PVM_TMP: dir,
    PVM_ALLOW_ROOT: "1",
    PVM_ROOT: stock ? "/usr/lib/pvm3" : root,
    PVM_PATH: stock ? `${dir}:/usr/bin` : dir,
    PVM_TS_HOME: projectRoot,
    ...extraEnv,
  };
  const log = openSync(join(dir, "pvmd.stdout"), "w");
  const child = spawn(stock ? "/usr/bin/pvmd" : join(root, "lib/pvmd"), args, {
    cwd: dir,
    env,
    detached: true,
    stdio: ["ignore", log, log],
  });
  closeSync(log);
  const exited = once(child, "exit");

  async function stop() {
    child.kill();
    await Promise.race([exited, sleep(5000, undefined, { ref: false })]);
    killGroup(child.pid);
    rmSync(dir, { recursive: true, force: true });
  }
  whenTestEnds(stop);

  const addressFile = join(env.PVM_TMP, `pvmd.${process.geteuid()}${env.PVM_VMID ? `.${env.PVM_VMID}` : ""}`);
  await until(() => {
    if (child.exitCode !== null) throw new Error(`pvmd ended:\n${readFileSync(join(dir, "pvmd.stdout"))}`);
    return existsSync(addressFile) && statSync(addressFile).size > 0;
  });

  const inMachine = (options) => ({ cwd: dir, ...options, env: { ...env, ...options.env } });
  return {
    dir,
    env,
    pid: child.pid,
    stop,
    build: (source, { name = parse(source).name, ...options } = {}) =>
      compile(source, join(dir, name), options),
    run: (command, args = [], options = {}) => run(command, args, inMachine(options)),
    start: (command, args = [], options = {}) => start(command, args, inMachine(options)),
  };
}
