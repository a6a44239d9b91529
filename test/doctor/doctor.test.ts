import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arch, root, startMachine } from "../support/machine.js";
import { pvmTs, scratchFolder } from "../support/process.js";

function doctor(settings, args = []) {
  const folder = scratchFolder();
  const ours = {
    PVM_ROOT: root,
    PATH: `${root}/lib:${process.env.PATH}`,
    LD_LIBRARY_PATH: `${root}/lib/${arch}`,
  };
  return pvmTs(["doctor", ...args], {
    env: { ...process.env, ...ours, PVM_TMP: folder, TMPDIR: folder, ...settings },
  });
}

test("a healthy installation has nothing to fix", async () => {
  const machine = await startMachine();
  const { status, stdout } = await doctor({ PVM_TMP: machine.dir });
  expect(status).toBe(0);
  expect(stdout).toContain("a daemon is running");
  expect(stdout).not.toContain("fix:");
});

test("missing compilers are named with their packages", async () => {
  const { status, stdout } = await doctor({ PATH: scratchFolder() });
  expect(status).toBe(1);
  expect(stdout).toMatch(/^problem +no C compiler found\n +fix: .*apt-get install gcc$/m);
  expect(stdout).toMatch(/^note +no Fortran compiler found\n +fix: .*apt-get install gfortran$/m);
});

test("what killed processes left is found", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, `pvmd.${process.geteuid()}`), join(folder, "socket"));
  mkdirSync(join(folder, "pvm-ts-abc123"));
  utimesSync(join(folder, "pvm-ts-abc123"), 0, 0);
  const { status, stdout } = await doctor({
    PVM_TMP: folder,
    TMPDIR: folder,
    PVMSOCK: join(folder, "socket"),
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(/is stale.*\n +fix: .*rm \S+pvmd\.\d+$/m);
  expect(stdout).toMatch(/pvm-ts-abc123 was left by a run/);
  expect(stdout).toContain("fix: unset PVMSOCK");
});

test("stock PVM is found where it would be used instead of ours", async () => {
  const { stdout } = await doctor({ PVM_ROOT: "/usr/lib/pvm3", PATH: process.env.PATH, LD_LIBRARY_PATH: "" });
  for (const place of [
    /PVM_ROOT is \/usr\/lib\/pvm3/,
    /PATH leads to .*\/bin\/pvmd/,
    /load .*libpvm3\.so\.3/,
  ])
    expect(stdout).toMatch(new RegExp(`${place.source}.*\n +fix: eval "\\$\\(pvm-ts env\\)"`));
});

test("each host of a hostfile is tried", async () => {
  const folder = scratchFolder();
  const [shell, hostfile] = [join(folder, "rsh"), join(folder, "hosts")];
  const script =
    '#!/bin/sh\n[ "$1" = locked ] && echo "Permission denied" >&2 && exit 255\nexec sh -c "$2"\n';
  writeFileSync(shell, script, { mode: 0o755 });
  writeFileSync(hostfile, "localhost\nready\nlocked\nbare dx=/nowhere/pvmd\n");
  const { status, stdout } = await doctor({ PVM_RSH: shell }, [hostfile]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^ok +ready can be added$/m);
  expect(stdout).toMatch(
    /^problem +cannot log in to locked: Permission denied\n +fix: .*ssh-copy-id locked$/m,
  );
  expect(stdout).toMatch(/^problem +bare has no daemon at \/nowhere\/pvmd$/m);

  writeFileSync(hostfile, "ready\nother sp=fast\n");
  expect((await doctor({ PVM_RSH: shell }, [hostfile])).stdout).toMatch(/^problem +\S+hosts:2: sp=/m);
});
