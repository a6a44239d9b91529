// A made-up recording, for the sizes and the mishaps that a real run does not give on demand.

export const HOST = 0x40000;
export const tidOf = (index) => HOST + 1 + index;

export const hostAdded = {
  kind: "hostAdded",
  time: 0,
  host: HOST,
  name: "node1",
  arch: "LINUX64",
  speed: 1000,
};
export const started = (time, tid, more = {}) => ({
  kind: "taskStarted",
  time,
  tid,
  parent: 0,
  host: HOST,
  name: "worker",
  ...more,
});
export const waitBegan = (time, tid, from = -1) => ({
  kind: "waitBegan",
  time,
  tid,
  awaited: { what: "message", from, tag: 2, context: 0 },
});
export const waitEnded = (time, tid) => ({ kind: "waitEnded", time, tid });
export const transfer = (kind, time, tid, peer, id, bytes = 512) => ({
  kind,
  time,
  tid,
  peer,
  id,
  tag: 2,
  context: 0,
  bytes,
});

/** Each millisecond, each task computes, sends to the next, and waits for the one before: four events. */
export function* ring(tasks, steps) {
  const tids = Array.from({ length: tasks }, (_, index) => tidOf(index));
  yield [
    hostAdded,
    ...tids.flatMap((tid, index) => [
      started(0, tid, index > 0 ? { parent: tids[0] } : { name: "master" }),
      {
        kind: "taskEnrolled",
        time: 0,
        tid,
        pid: 1,
        language: ["fortran", "c", "typescript"][Math.floor((3 * index) / tasks)],
        stock: false,
      },
    ]),
    { kind: "groupChanged", time: 0, name: "ring", members: tids },
  ];
  for (let step = 0; step < steps; step++)
    yield tids.flatMap((tid, index) => {
      const [before, after] = [(index + tasks - 1) % tasks, (index + 1) % tasks];
      const sent = 1000 * step + 500 + 400 * Math.sin(step / 90 + index / 14);
      return [
        transfer("sent", sent, tid, tids[after], 1 + step * tasks + index),
        waitBegan(sent, tid, tids[before]),
        waitEnded(1000 * (step + 1), tid),
        transfer("received", 1000 * (step + 1), tid, tids[before], 1 + step * tasks + before),
      ];
    });
}
