import { id as hashOf } from "ethers";
import { startChain } from "../support/chain.js";
import { newAddress } from "../support/contracts.js";
import { deployPlatform } from "../support/platform.js";

let chain, platform, id;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  // Not the first challenge: an id of zero is cheaper calldata.
  await platform.challenge(hashOf("first"));
  id = await platform.challenge(hashOf("config"));
});
afterAll(() => chain.stop());

// A fail calls no manager, so what it costs is the oracle contract's own.
const failing = (requests) => requests.map((request) => ({ ...request, outcome: "fail" }));

test("a request costs at most 58,000 gas, and its result alone at most 43,000", async () => {
  const claimer = newAddress();
  const { requestId, receipt } = await platform.claim(id, claimer);
  const settled = await platform.submit(failing([{ requestId, validationId: id, claimer }]));
  expect(await platform.state(id, claimer)).toBe("FAIL");
  expect(receipt.gasUsed).toBeLessThanOrEqual(58_000n);
  expect(settled.gasUsed).toBeLessThanOrEqual(43_000n);
});

test.each([50, 100, 200])("a result in a batch of %i costs at most 9,000 gas", async (size) => {
  const requests = await platform.claimAll(id, Array.from({ length: size }, newAddress));
  const { gasUsed, logs } = await platform.submit(failing(requests));
  expect(logs).toHaveLength(size);
  expect(Number(gasUsed) / size).toBeLessThanOrEqual(9000);
});

test("a pass, with its payment, leaves half of the callback's allowance unused", async () => {
  const claimer = newAddress();
  const { requestId } = await platform.claim(id, claimer);
  const { gasUsed } = await platform.submit([{ requestId, validationId: id, claimer, outcome: "pass" }]);
  expect(await platform.paid(id)).toEqual([claimer]);
  expect(gasUsed - 43_000n).toBeLessThan((await platform.oracle.CALLBACK_GAS()) / 2n);
});
