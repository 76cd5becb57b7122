import { Abort } from "#src/abort.js";

test("tells each listener once, and none that has left", () => {
  const abort = new Abort();
  const told = [];
  const leaving = () => told.push("leaving");
  abort.addEventListener("abort", leaving);
  abort.addEventListener("abort", () => told.push("staying"));
  abort.removeEventListener("abort", leaving);
  abort.abort();
  abort.abort();
  expect(told).toEqual(["staying"]);
});

test("its signal follows it, whether it is asked for before or after", () => {
  const [early, late] = [new Abort(), new Abort()];
  const { signal } = early;
  expect(signal.aborted).toBe(false);
  early.abort();
  late.abort();
  expect([signal.aborted, late.signal.aborted]).toEqual([true, true]);
});
