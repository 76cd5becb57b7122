import { combine, coolDownMs, orderToAsk } from "#src/chain/standing.js";
import { RpcError } from "#src/chain/types.js";

const order = (...members) =>
  orderToAsk(
    members.map((member, place) => ({ place, coolsUntil: 0, distrustedUntil: 0, ...member })),
    100,
  ).map(({ place }) => place);

test("a cool-down doubles up to 30 s, and follows Retry-After up to 10 minutes", () => {
  expect([1, 2, 3, 2000].map((failures) => coolDownMs(failures))).toEqual([1000, 2000, 4000, 30_000]);
  expect([10, 90_000, 1e9].map((retryAfterMs) => coolDownMs(1, retryAfterMs))).toEqual([1000, 90_000, 600_000]);
});

test("providers are asked in order, without the cooling and with the distrusted last", () => {
  expect(order({ coolsUntil: 99, distrustedUntil: 99 }, {})).toEqual([0, 1]);
  expect(order({ distrustedUntil: 200 }, { coolsUntil: 200 }, {})).toEqual([2, 0]);
  expect(order({ distrustedUntil: 300 }, { distrustedUntil: 200 })).toEqual([1, 0]);
});

test("when all are cooling, only the one that is due first is asked", () => {
  expect(order({ coolsUntil: 300 }, { coolsUntil: 200 })).toEqual([1]);
});

test("a send that one provider left unanswered has an unknown outcome", () => {
  const errors = [new RpcError("rate-limit", "a"), new RpcError("outage", "b")];
  expect(combine(errors, true)).toMatchObject({ kind: "outage", message: "a; b" });
  expect(combine(errors, false).kind).toBe("rate-limit");
});
