import { GROUP_CONTEXT, GROUP_SERVER_CLASS, GROUP_SERVER_MAGIC } from "../../api/group-protocol.js";
import { TC_NOOP } from "../../api/tags.js";
import { makeMessage } from "../../wire/message.js";
import { Context } from "../../wire/protocol.js";
import { MAX_LOCAL_NUMBER } from "../../wire/tid.js";
import { Unpacker } from "../../wire/unpacker.js";
import type { Daemon } from "../daemon.js";
import { MASTER } from "../hosts.js";
import { fields } from "./queries.js";
import { GroupServer } from "./server.js";

const SERVER = MASTER | MAX_LOCAL_NUMBER;

/** Makes the master's daemon the machine's group server. To libraries it looks like a running pvmgs. */
export function serveGroups({ router, exits, mailbox, recorder }: Daemon): void {
  const send = (destination: number, context: number, tag: number, body?: Buffer): void =>
    router.send(makeMessage({ source: SERVER, destination, context, tag }, body));
  const server: GroupServer = new GroupServer({
    reply: (tid, tag, body) => send(tid, GROUP_CONTEXT, tag, body.finish()),
    wake: (tid) => send(tid, Context.control, TC_NOOP),
    watch: (tid) => exits.watch(tid, () => server.taskEnded(tid)),
    changed: (group) => recorder.groupChanged(group),
  });
  router.addInternalTask(SERVER, (message) => {
    if (message.context === GROUP_CONTEXT) server.handle(message.source, message.tag, new Unpacker(message));
  });
  const entry = fields([SERVER, GROUP_SERVER_MAGIC]).finish();
  mailbox.publish(SERVER, GROUP_SERVER_CLASS, makeMessage({ source: SERVER }, entry));
}
