import { PVMNORESETCLASS } from "../../api/constants.js";
import { errorText, PvmNoTask } from "../../api/errors.js";
import { formatTid, hostOf, type TaskInfo } from "../../task/index.js";
import { shortTextOf, type Commands, type Session } from "../session.js";
import { CommandError, hex, parseInteger, parseTid } from "../words.js";
import { HOST_WIDTH } from "./hosts.js";

const flagLetters = Object.entries({ T: 0x400, H: 0x200, R: 0x100, o: 0x10, a: 8, c: 4, f: 2 });
/** The tasker, the hoster and the resource manager. */
const SERVICE_FLAGS = 0x700;

export const taskCommands: Commands = {
  ps: {
    summary: "List tasks",
    usage: `[-alx] [-hDTID] [-nHOST]
  -a   on every host, not only this one
  -l   with their parents and process ids
  -x   with the console
FLAG: f started by the daemon, c enrolled, o leaving, R resource manager, H hoster, T tasker`,
    arity: [0, Infinity],
    async run(session, words) {
      const { task } = session;
      const { letters, host } = await parsePsOptions(session, words);
      const tasks = await task.tasks(host ?? (letters.includes("a") ? 0 : hostOf(task.tid)));
      const shown = tasks.filter(({ tid }) => tid !== task.tid || letters.includes("x"));
      session.print((await taskTable(session, shown, letters.includes("l"))).join("\n"));
    },
  },
  jobs: {
    summary: "List the spawns whose output comes here",
    usage: "[-l]",
    arity: [0, 1],
    async run(session, [option]) {
      const { task, jobs, print } = session;
      if (option !== undefined && option !== "-l") throw new CommandError(`unknown flag ${option}`);
      const tasks = option ? await task.tasks() : [];
      if (option) print((await taskTable(session, [], false))[0]);
      for (const { number, members } of jobs.running) {
        const label = `${String(number).padStart(2)}:`;
        if (!option) print([label, ...[...members.keys()].map(formatTid)].join(" "));
        else {
          const [, ...rows] = await taskTable(
            session,
            tasks.filter(({ tid }) => members.has(tid)),
            false,
          );
          print([label, ...rows].join("\n"));
        }
      }
    },
  },
  pstat: {
    summary: "Say whether tasks are running",
    usage: "TID...",
    arity: [1, Infinity],
    async run({ task, print }, words) {
      for (const tid of words.map(parseTid)) {
        const status = await task
          .isRunning(tid)
          .then((running) => (running ? "run" : errorText(PvmNoTask)), shortTextOf);
        print(`t${hex(tid).padStart(8)}  ${status}`);
      }
    },
  },
  kill: {
    summary: "Send tasks SIGTERM",
    usage: "[-c] TID...\n  -c   their children instead",
    arity: [1, Infinity],
    async run(session, words) {
      const tids = words.filter((word) => word !== "-c").map(parseTid);
      if (!words.includes("-c")) return signalAll(session, tids);
      const children = (await session.task.tasks()).filter(({ parent }) => tids.includes(parent));
      return signalAll(
        session,
        children.map(({ tid }) => tid),
      );
    },
  },
  sig: {
    summary: "Send tasks a signal",
    usage: "NUMBER TID...",
    arity: [2, Infinity],
    run: (session, [signal, ...words]) => signalAll(session, words.map(parseTid), parseInteger(signal)),
  },
  reset: {
    summary: "End all tasks but consoles and services, and clear the mailbox",
    usage: "\n  reset info [NAME [INDEX]]   only remove mailbox entries whose owner has ended",
    arity: [0, 3],
    async run(session, [what, name, index]) {
      const { task } = session;
      if (what === "info")
        return task.mailbox.reset({ name, index: index === undefined ? index : parseInteger(index) });
      if (what !== undefined) throw new CommandError(`reset: ${what} is not "info"`);
      await resetMachine(session);
    },
  },
};

type Actor = Pick<Session, "task" | "print">;

export async function resetMachine(session: Actor): Promise<void> {
  const { task } = session;
  const protectedTasks = (await task.mailbox.list(PVMNORESETCLASS)).map(({ owner }) => owner);
  const spare = [task.tid, ...protectedTasks];
  const doomed = (await task.tasks()).filter(
    ({ tid, flags }) => !spare.includes(tid) && !(flags & SERVICE_FLAGS),
  );
  await signalAll(
    session,
    doomed.map(({ tid }) => tid),
  );
  await task.mailbox.reset({ spare });
}

async function signalAll({ task, print }: Actor, tids: readonly number[], signal?: number): Promise<void> {
  for (const tid of tids) {
    if (tid === task.tid) print(`${formatTid(tid)}: that's me.`);
    else await task.kill(tid, signal).catch((error) => print(`${formatTid(tid)}: ${shortTextOf(error)}`));
  }
}

async function parsePsOptions(
  { task }: Session,
  words: string[],
): Promise<{ letters: string; host?: number }> {
  let letters = "";
  let host: number | undefined;
  for (const word of words) {
    const match = /^-?([alx]*)(?:h(.+)|n(.+))?$/.exec(word);
    if (!match) throw new CommandError(`unknown flag ${word}`);
    const [, plain, hostTid, hostName] = match;
    letters += plain;
    if (hostTid) host = parseTid(hostTid);
    if (hostName) host = (await task.hosts.list()).find(({ name }) => name === hostName)?.tid;
    if (hostName && host === undefined) throw new CommandError(`unknown host ${hostName}`);
  }
  return { letters, host };
}

/** A heading, then a line for each task. */
async function taskTable({ task }: Session, tasks: readonly TaskInfo[], long: boolean): Promise<string[]> {
  const hostNames = new Map((await task.hosts.list()).map(({ tid, name }) => [tid, name]));
  const row = (
    host: string,
    tid: string,
    parent: string,
    pid: string,
    flags: string,
    command: string,
  ): string => {
    const details = long ? [parent.padStart(8), pid.padStart(6)] : [];
    return [host.padStart(HOST_WIDTH), tid.padStart(8), ...details, flags.padStart(9), command].join(" ");
  };
  const rows = tasks.map(({ tid, parent, host, pid, flags, name }) => {
    const letters = flagLetters.filter(([, bit]) => flags & bit).map(([letter]) => letter);
    return row(
      hostNames.get(host) ?? "?",
      tid === task.tid ? "(cons)" : hex(tid),
      parent ? hex(parent) : "-",
      String(pid || "-"),
      `${hex(flags)}/${letters.join()}`,
      (name || "-").padEnd(12),
    );
  });
  return [row("HOST", "TID", "PTID", "PID", "FLAG 0x", "COMMAND"), ...rows];
}
