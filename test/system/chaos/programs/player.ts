// The TypeScript player. The names and numbers are those of referee.h.

import { spawn } from "node:child_process";
import koffi from "koffi";
import { enroll, PvmError } from "pvm-ts";

const [SEND, MULTICAST, RECEIVE, WATCH, , FORK, EXIT, END] = Array(8).keys();
const DAEMON_ONLY = 4;

const referee = koffi.load(`${process.env.CHAOS_PROGRAMS}/libreferee.so`);
const join = referee.func("int referee_join()");
const next = referee.func("void referee_next(void *move, void *words)");
const done = referee.func("void referee_done(int status)");
const received = referee.func("void referee_received(int source, int tag, int bytes, void *words)");

const move = new Int32Array(37);
const words = new Int32Array(400_000);
const pvm = await enroll({ lanes: !(join() & DAEMON_ONLY) });

async function receive(from, tag, microseconds) {
  const message = await pvm.recv({
    from: from < 0 ? undefined : from,
    tag: tag < 0 ? undefined : tag,
    timeout: microseconds < 0 ? undefined : microseconds / 1000,
  });
  if (!message) return done(0);
  message.unpackInto(words.subarray(0, message.byteLength / 4));
  received(message.from, message.tag, message.byteLength, words);
}

async function play([action, tag, option, length, count, tid]) {
  const tids = () => [...move.subarray(5, 5 + count)];
  if (action === RECEIVE) return receive(tid, tag, option);
  if (action === SEND || action === MULTICAST) {
    const encoding = option ? "raw" : "xdr";
    await pvm.send(action === SEND ? tid : tids(), tag, words.subarray(0, length), { encoding });
  }
  if (action === WATCH) await pvm.notify({ event: "taskExit", tag, tids: tids() });
  if (action === FORK) spawn("sleep", ["0.1"]);
  if (action === EXIT) await pvm.exit();
  if (action === EXIT || action === END) process.exit();
  done(0);
}

for (;;) {
  next(move, words);
  try {
    await play(move);
  } catch (error) {
    console.error(error);
    done(error instanceof PvmError ? error.errno : -1);
  }
}
