// Installs what a job needs, then builds. It uses Node's own modules only: it runs on a fresh clone.

import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const compilers = ["gcc", "libc6-dev", "gfortran"];
const stockPvm = ["pvm", "pvm-dev", "pvm-examples", "netpipe-pvm"];
const test = [
  ...compilers,
  ...stockPvm,
  "g++",
  "make",
  "f2c",
  "fort77",
  "flang-19",
  "pkg-config",
  "git",
  "procps",
  "man-db",
];
const ssh = ["iproute2", "openssh-client", "openssh-server", "openssl"];
const bigEndian = ["gcc-s390x-linux-gnu", "libc6-dev-s390x-cross", "qemu-user"];
const cluster = [...ssh, ...bigEndian, "nftables", "munge", "slurmctld", "slurmd", "slurm-client"];
const browser = ["chromium", "fonts-inter", "fonts-dejavu-core"];
const debianPackages = {
  start: compilers,
  test,
  system: [...test, "clang", "libclang-rt-14-dev", ...cluster, ...browser, "spin"],
  bench: [...compilers, ...stockPvm, "openmpi-bin", "libopenmpi-dev", "netpipe-openmpi", ...ssh, ...browser],
};

/** Programs' output goes to stderr, which leaves stdout to the job itself. */
function succeeds([command, ...args], stdio = ["inherit", 2, 2]) {
  return spawnSync(command, args, { stdio }).status === 0;
}

function giveUp(what, command) {
  console.error(`pvm-ts needs ${what}. Install with:\n\n  ${command}\n`);
  process.exit(1);
}

function installDebianPackages(packages) {
  const query = spawnSync("dpkg-query", ["-W", "-f=${Package} ${db:Status-Status}\n", ...packages], {
    encoding: "utf8",
  });
  if (query.error) {
    console.error(`This is not Debian, so make sure yourself of what Debian calls: ${packages.join(" ")}`);
    return;
  }
  const installed = new Set(query.stdout.split("\n"));
  const missing = packages.filter((name) => !installed.has(`${name} installed`));
  if (missing.length === 0) return;

  const asRoot = process.geteuid() === 0 ? [] : ["sudo", "-n"];
  const apt = [
    ...asRoot,
    "env",
    "DEBIAN_FRONTEND=noninteractive",
    "apt-get",
    "-q",
    "-o",
    "DPkg::Lock::Timeout=300",
  ];
  const install = [...apt, "install", "-y", "--no-install-recommends", ...missing];
  if (succeeds([...asRoot, "true"], "ignore")) {
    console.error(`Installing ${missing.join(" ")}`);
    succeeds([...apt, "update"]);
    if (succeeds(install)) return;
  }
  giveUp(
    "Debian packages that it cannot install itself",
    `sudo apt-get update && sudo apt-get install ${missing.join(" ")}`,
  );
}

function installNodePackages() {
  const record = "node_modules/.package-lock.json";
  if (existsSync(record) && statSync(record).mtimeMs >= statSync("package-lock.json").mtimeMs) return;
  // No package needs its install script, and ours would only build declarations.
  if (!succeeds(["npm", "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]))
    giveUp("its npm packages", "npm ci");
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
installDebianPackages(debianPackages[process.argv[2]]);
installNodePackages();
if (!succeeds([process.execPath, "scripts/build.js"])) process.exit(1);
