// On a lane, sends and receives finish without I/O, so a loop of them would never let the event loop turn.

const LONGEST_RUN_MS = 1;

let nextTurn: Promise<void> | undefined;
let runStart = 0;

/** A promise of the event loop's next turn if one is overdue; the caller waits for that before going on. */
export function overdueTurn(): Promise<void> | undefined {
  if (nextTurn) return performance.now() - runStart > LONGEST_RUN_MS ? nextTurn : undefined;
  runStart = performance.now();
  nextTurn = new Promise((resolve) =>
    setImmediate(() => {
      nextTurn = undefined;
      resolve();
    }),
  );
  return undefined;
}
