import { StandardMerkleTree } from "@openzeppelin/merkle-tree";
import { toBeHex } from "ethers";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const merkle = (options) => rule("merkle", options);
const guests = (count) => Array.from({ length: count }, (_, index) => [toBeHex(index + 1, 20)]);
const withProof = (options, ...more) => ({
  input: [{ name: "proof", type: "bytes32[]" }, ...more],
  ...merkle({ proof: "{{input.proof}}", ...options }),
});

test.each([1, 2, 3, 8, 13])("agrees with OpenZeppelin on every member of a tree of %d", async (count) => {
  const tree = StandardMerkleTree.of(guests(count), ["address"]);
  for (const [index, [claimer]] of tree.entries()) {
    const input = { proof: tree.getProof(index) };
    expect(await scene.outcome(withProof({ root: tree.root }), { claimer, input })).toBe("pass");
    expect(await scene.outcome(merkle({ tree: tree.dump() }), { claimer })).toBe("pass");
  }
  expect(await scene.bothWays(merkle({ tree: tree.dump() }), { claimer: NOBODY })).toEqual(["fail", "pass"]);
});

test("the example's proof serves only its own claimer", async () => {
  const members = ["a", "b", "c"].map((digit) => [`0x${digit.repeat(40)}`]);
  const input = { proof: StandardMerkleTree.of(members, ["address"]).getProof(members[1]) };
  expect(await scene.outcome(example("allow-list"), { claimer: members[1][0], input })).toBe("pass");
  expect(await scene.outcome(example("allow-list"), { claimer: members[0][0], input })).toBe("fail");
});

test("a leaf may hold more than the claimer", async () => {
  const types = ["address", "uint256"];
  const tree = StandardMerkleTree.of(
    [
      [NOBODY, 5],
      [toBeHex(1, 20), 6],
    ],
    types,
  );
  const config = withProof(
    { root: tree.root, types, values: ["{{claimer}}", "{{input.seats}}"] },
    { name: "seats", type: "uint256" },
  );
  const outcome = (seats) => scene.outcome(config, { claimer: NOBODY, input: { proof: tree.getProof(0), seats } });
  expect([await outcome(5), await outcome(6)]).toEqual(["pass", "fail"]);
});

test("a member cannot leave a deny-list by sending a wrong proof", async () => {
  const tree = StandardMerkleTree.of(guests(4), ["address"]);
  const claim = { claimer: guests(1)[0][0], input: { proof: [] } };
  expect(await scene.bothWays(withProof({ root: tree.root }), claim)).toEqual(["fail", "fail"]);
});

test("refuses a tree that was edited, and a config with no list or two", () => {
  const tree = StandardMerkleTree.of(guests(3), ["address"]).dump();
  const edited = (nodes) => () => scene.describe(merkle({ tree: { ...tree, tree: nodes } }));
  expect(edited(tree.tree.with(4, toBeHex(1, 32)))).toThrow(/is not a Merkle tree/);
  expect(edited(tree.tree.slice(0, 4))).toThrow(/is not a Merkle tree/);
  expect(() => scene.describe(merkle({}))).toThrow(/either `root` with `proof`, or `tree`/);
  expect(() => scene.describe(withProof({ root: tree.tree[0], tree }))).toThrow(/either/);
});
