import { getCreateAddress } from "ethers";
import { parseConfig } from "#src/configs/parse.js";
import { loadValidators } from "#src/plugins/load.js";
import { createTester } from "#src/sdk/testing.js";
import { startChain } from "../support/chain.js";
import { deployPlatform, eventsOf } from "../support/platform.js";
import { deployCode } from "./code.js";
import { adder, gasOf, prepareContest } from "./contest.js";

let chain, tester, platform, validators, example, prepare;

beforeAll(async () => {
  chain = await startChain();
  [tester, platform, validators, { config: example, prepare }] = await Promise.all([
    createTester({ rpcUrl: chain.url }),
    deployPlatform(chain),
    loadValidators([]),
    prepareContest(chain),
  ]);
});
afterAll(() => tester.close().then(chain.stop));

async function openContest({ config = example, ...terms } = {}) {
  const { hash } = parseConfig(config, { name: "contest", validators });
  const validationId = await platform.challenge(hash, terms);

  function requestOf(entry, receipt) {
    const [{ requestId, sequence }] = eventsOf(receipt, platform.oracle, "ValidationRequested");
    const request = { ...entry, requestId, validationId, sequence: Number(sequence), block: receipt.blockNumber };
    return {
      ...request,
      judge: () => tester.judge({ ...request, config, oracle: platform.address }),
      settle: (outcome) => platform.submit([{ ...request, outcome }]),
    };
  }
  const send = ({ wallet, input }) =>
    platform.oracle.connect(wallet).preValidation(validationId, input, { gasLimit: 300_000 });
  const ask = async (entry) => requestOf(entry, await chain.mined(send(entry)));

  async function askInOneBlock(entries) {
    await chain.rpc("evm_setAutomine", false);
    const sent = [];
    for (const entry of entries) sent.push(await send(entry));
    await chain.rpc("evm_mine");
    await chain.rpc("evm_setAutomine", true);
    return Promise.all(entries.map(async (entry, index) => requestOf(entry, await chain.mined(sent[index]))));
  }
  const enter = async (code, options) => ask(await prepare(code, options));
  return { hash, validationId, ask, askInOneBlock, enter };
}

const reasonOf = async (request) => (await request.judge()).reason;
const beaten = (waste, leader) => `the code uses ${gasOf(waste)} gas, and must beat the leader's ${gasOf(leader)}`;

test("an entry must be strictly cheaper than the last pass, which is run again", async () => {
  const { enter } = await openContest();
  // Never judged in this process, as on a node with a new store.
  await (await enter(adder(9))).settle("pass");
  await (await enter(adder(5))).settle("pass");
  expect(await reasonOf(await enter(adder(5)))).toBe(beaten(5, 5));

  const recipient = `0x${"ab".repeat(20)}`;
  expect(await (await enter(adder(4), { recipient })).judge()).toMatchObject({
    outcome: "pass",
    score: { value: gasOf(4), ranking: "lowest", unit: "gas", entrant: recipient },
    evidence: { leader: { gas: gasOf(5) } },
  });
});

test("entries of one block rank in the order of their requests, in whatever order they are judged", async () => {
  const { askInOneBlock } = await openContest();
  const entries = [];
  for (const waste of [5, 7, 5, 3]) entries.push(await prepare(adder(waste)));
  const requests = (await askInOneBlock(entries)).sort((a, b) => a.sequence - b.sequence);
  expect(requests.map(({ claimer }) => claimer)).toEqual(entries.map(({ claimer }) => claimer));
  const outcomes = [];
  for (const request of requests.toReversed()) outcomes.unshift((await request.judge()).outcome);
  expect(outcomes).toEqual(["pass", "fail", "fail", "pass"]);
});

test("a verdict does not change with what is settled after its block", async () => {
  const { enter } = await openContest();
  const [first, second] = [await enter(adder(1)), await enter(adder(2))];
  await first.settle("error");
  expect(await reasonOf(second)).toBe(beaten(2, 1));
  await second.settle("fail");
  const third = await enter(adder(3));
  expect(await third.judge()).toMatchObject({ outcome: "pass", score: { entrant: third.claimer } });
});

test("an entry that does not qualify fails, and holds back no other while it is pending", async () => {
  const { enter, ask } = await openContest();
  const honest = await prepare(adder(0));
  const deployer = await chain.wallet();
  const late = await enter(adder(0), { deploy: getCreateAddress({ from: deployer.address, nonce: 0 }) });
  await deployCode(chain, adder(0), deployer);
  const flawed = [
    [late, "there is no code at"],
    [await ask({ ...honest, wallet: deployer, claimer: deployer.address }), "matches no commitment"],
    [await enter(adder(0), { wait: 63 }), "64 blocks"],
    [await enter(`36 15 6016 57 ${adder(0)} 00 00 00 00 5b 5f5f55`), "not pure: the SSTORE at offset 25"],
    [await enter("600435 5f52 6020 5f f3"), "returned the wrong answer"],
    [await ask({ ...(await prepare("00", { wait: 2 })), input: "0x12" }), "input"],
  ];
  expect(await (await enter(adder(30))).judge()).toMatchObject({ outcome: "pass", evidence: { leader: null } });
  for (const [request, reason] of flawed) {
    expect(await request.judge()).toMatchObject({ outcome: "fail", reason: expect.stringContaining(reason) });
  }
});

test("a request made before the challenge opened is no rival", async () => {
  const [early, timely] = [await prepare(adder(0)), await prepare(adder(1))];
  const start = (await chain.provider.getBlock("latest")).timestamp + 3600;
  const { ask } = await openContest({ start });
  await ask(early);
  await chain.rpc("evm_setNextBlockTimestamp", start);
  expect((await (await ask(timely)).judge()).outcome).toBe("pass");
});

test("binding a config again starts a new round", async () => {
  const { enter, hash, validationId } = await openContest();
  await (await enter(adder(0))).settle("pass");
  await chain.mined(platform.oracle.connect(platform.admins[0]).setConfigFromParams(validationId, hash));
  expect((await (await enter(adder(1))).judge()).outcome).toBe("pass");
});

test("a copy of the leader's code does not win by drawing easier calls", async () => {
  const config = example.replace("count: 10", "count: 1");
  const { enter, ask } = await openContest({ config });
  // It spends two more gas when the first argument is odd.
  const uneven = `600435 6001 16 15 600c 57 5b5b ${adder(1)}`;
  const gasOfEntry = async (request) => (await request.judge()).evidence.gas;
  const untilGas = async (entry, wanted) => {
    for (;;) {
      const request = await ask(entry);
      if (wanted(await gasOfEntry(request))) return request;
      await request.settle("error");
    }
  };
  const probe = await enter(uneven);
  await probe.settle("error");
  const [easy, hard] = [57, 59];
  expect([easy, hard]).toContain(await gasOfEntry(probe));
  await (await untilGas(await prepare(uneven), (gas) => gas === hard)).settle("pass");
  const lucky = await untilGas(await prepare(uneven), (gas) => gas === easy);
  expect(await reasonOf(lucky)).toBe(`the code uses ${easy} gas, and the leader's uses ${easy} on the same calls`);
});

test("too many unsettled entries end in an error, and settled ones cost none", async () => {
  const { enter, ask, validationId } = await openContest();
  const crowd = Array.from({ length: 257 }, (_, index) => `0x${String(index + 1000).padStart(40, "0")}`);
  const requests = await platform.claimAll(validationId, crowd);
  const entry = await enter(adder(0));
  expect(await entry.judge()).toMatchObject({ outcome: "error", retry: false });
  await platform.submit([
    ...requests.map((request) => ({ ...request, outcome: "fail" })),
    { ...entry, outcome: "error" },
  ]);
  expect((await (await ask(entry)).judge()).outcome).toBe("pass");
});

test.each([
  ['address: "{{input.solution}}"', 'address: "{{claimer}}"', "must be one input"],
  ["function: add(uint128, uint128)", 'function: "add(uint8)"\n    max: "{{input.salt}}"', "max"],
  [
    'reference: { code: "0x6004356024350160005260206000f3" }',
    'reference: { address: "{{input.solution}}" }',
    "no template",
  ],
])("refuses a config with a task that differs between entries (%#)", (written, changed, message) => {
  expect(() => tester.describe(example.replace(written, changed))).toThrow(message);
});

test("refuses a contest inside another rule, whose passes it would take for its own", () => {
  const contest = {
    validator: "gas-contest",
    options: { address: "{{input.solution}}", cases: [{ returns: "0x" }] },
  };
  const input = [{ name: "solution", type: "address" }];
  expect(tester.describe({ input, ...contest })).toMatch(/^Enter a pure contract/);
  expect(() => tester.describe({ input, validator: "any", options: { of: [contest] } })).toThrow(
    /options.of\[0\].validator: "gas-contest" cannot stand inside another rule/,
  );
});
