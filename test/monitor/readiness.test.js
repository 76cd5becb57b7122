import { reasonsNotReady } from "#src/monitor/readiness.js";

const NOW = 1_000_000;
const ago = (seconds) => NOW - seconds * 1000;
function reasons({ watcher, sender, ...more } = {}, pollMs = 0) {
  const facts = {
    watcher: { reachedMs: NOW, caughtUpMs: NOW, failure: null, head: 90, cursor: 50, missingSinceMs: null, ...watcher },
    senders: [{ address: "0xabc", balance: 10n, needed: 10n, problem: null, ...sender }],
    ...more,
  };
  return reasonsNotReady(facts, NOW, pollMs);
}

test.each([
  ["all is well", {}],
  ["a provider has failed for a moment", { watcher: { reachedMs: ago(5), caughtUpMs: ago(5), failure: "502" } }],
  ["a request has only just gone missing", { watcher: { missing: 1, missingSinceMs: ago(3) } }],
])("is ready when %s", (_, facts) => expect(reasons(facts)).toEqual([]));

test.each([
  [/out of reach for 11 s: 502/, { watcher: { reachedMs: ago(11), failure: "502" } }],
  [/out of reach for 26 s/, { watcher: { reachedMs: ago(26) } }],
  [/lags, at block 50 of 90/, { watcher: { caughtUpMs: ago(26) } }],
  [/logs of 2 requests/, { watcher: { missing: 2, missingSinceMs: ago(26) } }],
  [/0xabc cannot pay/, { sender: { balance: 9n } }],
  [/0xabc cannot pay/, { sender: { problem: "funds" } }],
  [/ORACLE_MAX_FEE_GWEI/, { sender: { problem: "fee-cap" } }],
  [/store cannot be written: disk full/, { storeFailure: "disk full", watcher: { reachedMs: ago(99) } }],
  [/not a signer/, { signingProblem: "not a signer" }],
])("gives the one reason %s", (reason, facts) => expect(reasons(facts)).toEqual([expect.stringMatching(reason)]));

test("does not count the operator's own poll interval as lag", () => {
  expect(reasons({ watcher: { reachedMs: ago(70), caughtUpMs: ago(70) } }, 60_000)).toEqual([]);
});
