import { execFile } from "node:child_process";
import { hostname } from "node:os";
import { messageOf } from "../message-of.js";
import { readHostfile, sameName, type HostEntry } from "../daemon/cluster/hostfile.js";
import { chooseLauncher } from "../daemon/cluster/launch.js";
import { quote, quoteKeepingVariables } from "../daemon/cluster/remote-command.js";
import { packageRoot } from "../package-root.js";
import { note, ok, problem, type Finding } from "./finding.js";

const LOGIN_TIMEOUT_MS = 20_000;

/** Runs there as `sh -c PROBE probe HOME NODE [DAEMON]`, and prints the first thing that is missing. */
const PROBE = [
  'if [ -n "$3" ]; then [ -x "$3" ] && echo found=all || echo found=no-daemon',
  'elif [ -x "$2" ] || command -v node >/dev/null',
  'then [ -f "$1/dist/cli/main.js" ] || [ -f "$PVM_ROOT/lib/locations.sh" ] && echo found=all || echo found=no-package',
  "else echo found=no-node; fi",
].join("; ");

export async function checkHosts(hostfile: string): Promise<Finding[]> {
  let hosts: HostEntry[];
  try {
    ({ hosts } = readHostfile(hostfile));
  } catch (error) {
    return [problem(messageOf(error), "correct the hostfile; docs/clusters.md gives its format")];
  }
  return Promise.all(hosts.map(checkHost));
}

async function checkHost(host: HostEntry): Promise<Finding> {
  const { name, options } = host;
  if (["localhost", hostname()].some((own) => sameName(own, name))) return ok(`${name} is this host`);
  if (options.startup)
    return note(
      `${name} was not tried, because of so=${options.startup}`,
      "add it from the console to test it",
    );

  const daemonPath = options.daemonPath ?? process.env.PVM_DPATH;
  const words = ["/bin/sh", "-c", PROBE, "probe", packageRoot, process.execPath].map(quote);
  const command = [...words, daemonPath ? quoteKeepingVariables(daemonPath) : ""].join(" ");
  const { program, args } = chooseLauncher(host, command, process.env.PVM_RSH, []);
  const { stdout, complaint } = await tryLogin(program, args);
  switch (/^found=(.*)$/m.exec(stdout)?.[1]) {
    case "all":
      return ok(`${name} can be added`);
    case "no-daemon":
      return problem(`${name} has no daemon at ${daemonPath}`, "correct dx= or PVM_DPATH");
    case "no-node":
      return problem(
        `${name} has no Node`,
        `install Node 20.19 or later there, on its PATH or as ${process.execPath}`,
      );
    case "no-package":
      return problem(
        `${name} has no pvm-ts at ${packageRoot}`,
        "install it at that path, or give its pvmd with dx=",
      );
    default: {
      const target = [options.login, options.address ?? name].filter(Boolean).join("@");
      return problem(
        `cannot log in to ${name}: ${complaint}`,
        `make "ssh ${target} true" work without a question: ssh-copy-id ${target}`,
      );
    }
  }
}

function tryLogin(program: string, args: string[]): Promise<{ stdout: string; complaint: string }> {
  return new Promise((resolve) => {
    const login = execFile(program, args, { timeout: LOGIN_TIMEOUT_MS }, (error, stdout, stderr) => {
      const silence = error?.killed
        ? `no answer in ${LOGIN_TIMEOUT_MS / 1000} s`
        : `${program} gave ${error?.code ?? "no output"}`;
      resolve({ stdout, complaint: stderr.trim() || silence });
    });
    login.stdin?.end();
  });
}
