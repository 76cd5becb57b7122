import { build, RELEASE, standardJson } from "../support/solc.js";
import { startSourceWorld } from "../support/source-world.js";

const files = {
  "Sum.sol": `
    library Tally { function add(uint256[] storage list) public { list.push(0x123456); } }
    contract Sum { uint256[] list; function one() external { Tally.add(list); } function two() external { Tally.add(list); list.pop(); } }`,
};
const PLACEHOLDER = /__\$\w{34}\$__/g;
const link = (code, address) => code.replace(PLACEHOLDER, address.slice(2));

let world;
beforeAll(async () => (world = await startSourceWorld()));
afterAll(() => world?.stop());

const judge = (address, contract, { settings, ...more } = {}) =>
  world.judge({ address, standardJson: standardJson(files, settings), compiler: RELEASE, contract, ...more });

test.each([{}, { viaIR: true }])(
  "a library compiled with %j matches only with its own address in its guard",
  async (settings) => {
    const { address, hash } = await world.create(build(files, settings).Tally.creation);
    expect((await judge(address, "Tally", { settings, creationTransaction: hash })).outcome).toBe("pass");
    const copy = await world.plant(await world.chain.provider.getCode(address));
    expect((await judge(copy.address, "Tally", { settings })).outcome).toBe("fail");
  },
);

describe("a contract that links a library", () => {
  const { Sum, Tally } = build(files);
  let honest, altered;
  beforeAll(async () => {
    ({ address: honest } = await world.create(Tally.creation));
    ({ address: altered } = await world.create(Tally.creation.replace("62123456", "62123457")));
  });

  test("matches when the library matches its source", async () => {
    const { address, hash } = await world.create(link(Sum.creation, honest));
    expect(await judge(address, "Sum", { creationTransaction: hash })).toMatchObject({
      outcome: "pass",
      evidence: { match: "full", libraries: { "Sum.sol:Tally": honest } },
    });
    expect((await judge(address, "Sum", { libraries: { Tally: altered } })).reason).toContain(`not at ${altered}`);
  });

  test("does not match with other code as the library, unless the config gives that address", async () => {
    const { address } = await world.create(link(Sum.creation, altered));
    expect((await judge(address, "Sum")).reason).toContain(`the library at ${altered} is not what Tally compiles to`);
    expect((await judge(address, "Sum", { libraries: { "Sum.sol:Tally": altered } })).outcome).toBe("pass");
  });

  test("does not match when one of its calls goes elsewhere", async () => {
    const addresses = [honest, altered];
    const { address } = await world.create(Sum.creation.replace(PLACEHOLDER, () => addresses.shift().slice(2)));
    expect(addresses).toEqual([]);
    expect((await judge(address, "Sum")).outcome).toBe("fail");
  });

  test("matches metadata whose settings hold the address", async () => {
    const { creation, metadata } = build(files, { libraries: { "Sum.sol": { Tally: honest } } }).Sum;
    const options = { address: (await world.create(creation)).address, metadata, sources: files };
    expect(await world.judge(options)).toMatchObject({
      outcome: "pass",
      evidence: { match: "full", libraries: { "Sum.sol:Tally": honest } },
    });
    expect((await world.judge({ ...options, libraries: { Tally: altered } })).outcome).toBe("fail");
  });
});
