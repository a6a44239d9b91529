// The group server as a task, for stock PVM's daemon. If the machine has a server already, it exits.

import { GROUP_CONTEXT, GROUP_SERVER_CLASS, GROUP_SERVER_MAGIC } from "../api/group-protocol.js";
import { TC_NOOP } from "../api/tags.js";
import { GroupServer } from "../daemon/groups/server.js";
import { enroll, PvmError, type Task } from "../task/index.js";
import { makeMessage } from "../wire/message.js";
import { Context } from "../wire/protocol.js";
import { Unpacker } from "../wire/unpacker.js";

const STOP_TAG = 0;

/** Every failure of these means that the daemon has gone, which also ends the loop of requests. */
function ignore(): void {}

async function register(pvm: Task): Promise<boolean> {
  try {
    await pvm.mailbox.put(GROUP_SERVER_CLASS, Int32Array.of(pvm.tid, GROUP_SERVER_MAGIC));
    return true;
  } catch (error) {
    if (error instanceof PvmError && error.code === "PvmDenied") return false;
    throw error;
  }
}

async function serve(pvm: Task): Promise<void> {
  pvm.allowReserved = true;
  const server: GroupServer = new GroupServer({
    reply: (tid, tag, body) => pvm.send(tid, tag, body.finish(), { context: GROUP_CONTEXT }).catch(ignore),
    wake: (tid) => pvm.send(tid, TC_NOOP, [], { context: Context.control }).catch(ignore),
    watch: (tid) => pvm.exited(tid).then(() => server.taskEnded(tid), ignore),
  });
  for await (const request of pvm.messages({ context: GROUP_CONTEXT })) {
    if (request.tag === STOP_TAG) return;
    const body = Buffer.from(request.unpack(Uint8Array, request.byteLength));
    server.handle(request.from, request.tag, new Unpacker(makeMessage({}, body)));
  }
}

// Members count on a reply coming after whatever else the daemon had for them, so there are no lanes.
const pvm = await enroll({ name: "pvmgs", lanes: false });
if (await register(pvm)) await serve(pvm);
await pvm.exit();
