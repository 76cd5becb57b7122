import { startAttester } from "#src/attest/attester.js";
import { listToJudge, saveJudgements } from "#src/store/verdicts.js";
import { letOn, newRequests, silent, tell, verdictOf } from "../support/store.js";
import { onBothStores } from "../support/stores.js";
import { until } from "../support/until.js";

const kind = { name: "validation", address: "0x01", weigh: () => ({ gas: 1000, bytes: 1 }), encodeSubmit: () => "0x" };

onBothStores((current) => {
  test("while more verdicts are coming, a full batch goes at once and the rest waits to grow", async () => {
    const db = current();
    await tell(db, { requests: newRequests(1520) });
    await letOn(db);
    async function judge(count) {
      const verdict = verdictOf("pass");
      const judgements = (await listToJudge(db, "0", count)).map((request) => ({ request, next: "judged", verdict }));
      await saveJudgements(db, judgements);
    }
    const sizes = [];
    const clock = import.meta.jest.spyOn(Date, "now").mockReturnValue(Date.now());
    const attester = startAttester({
      db,
      kinds: new Map([[kind.name, kind]]),
      signerSet: { problem() {}, current: () => ({ threshold: 1 }) },
      gather: async (_kind, signed) => (sizes.push(signed.length), { signed, signatures: ["0x"], postponed: [] }),
      senders: ["0xaa"],
      terms: { organizations: "all" },
      maxInFlight: 10,
      maxBatchGas: 12_000_000,
      log: silent,
    });
    try {
      await judge(1100);
      await until("two batches are made", () => sizes.length >= 2);
      await judge(410);
      await until("the third is full", () => sizes.length >= 3);
      await judge(10);
      await until("the last results go", () => sizes.length >= 4);
      expect(sizes).toEqual([500, 500, 500, 20]);
    } finally {
      clock.mockRestore();
      await attester.stop();
    }
  });
});
