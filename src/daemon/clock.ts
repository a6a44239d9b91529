/** The time of day as seconds and microseconds. */
export function timeOfDay(): [seconds: number, microseconds: number] {
  // The finer clock does not follow changes to the system's, so it is used only while they agree.
  const coarse = Date.now();
  const fine = performance.timeOrigin + performance.now();
  const microseconds = Math.floor(1000 * (Math.abs(fine - coarse) < 2 ? fine : coarse));
  return [Math.floor(microseconds / 1e6), microseconds % 1e6];
}
