import { ParamType } from "ethers";
import { AbiProblem, abiProblems, parseTypes } from "../../src/sdk/abi/signatures.js";
import {
  checkValue,
  checkValues,
  describeValue,
  fillValue,
  fillValues,
  templatesOf,
} from "../../src/sdk/abi/values.js";
import { defineValidator, fail, type Json, pass } from "../../src/sdk/index.js";
import { isSoundTree, leafOf, leavesOf, parentOf } from "./tree.js";

interface Options {
  root?: string;
  proof?: Json;
  tree?: { leafEncoding: string[]; tree: string[] };
  types?: string[];
  values: Json[];
}

const PROOF = ParamType.from("bytes32[]");
const types = { type: "array", minItems: 1, maxItems: 32, items: { type: "string", maxLength: 500 } };

export default defineValidator<Options>({
  name: "merkle",
  description: "The claimer is on an allow-list in OpenZeppelin's StandardMerkleTree format.",
  options: {
    type: "object",
    additionalProperties: false,
    dependencies: { root: ["proof"], proof: ["root"] },
    properties: {
      root: { type: "string", format: "bytes32", description: "The tree's root, for a claimer who brings a proof." },
      proof: { type: ["string", "array"], description: "The proof: an input of type bytes32[]." },
      tree: {
        description: "In place of `root` and `proof`: what `StandardMerkleTree.dump()` gives. No proof is needed.",
        type: "object",
        required: ["format", "leafEncoding", "tree"],
        additionalProperties: false,
        properties: {
          format: { enum: ["standard-v1"], description: "The format of the dump." },
          leafEncoding: { ...types, description: "The ABI types of a leaf's values." },
          tree: {
            type: "array",
            minItems: 1,
            maxItems: 8191,
            items: { type: "string", pattern: "^0x[0-9a-fA-F]{64}$" },
            description: "Every node's hash, from the root down.",
          },
          values: { type: "array", description: "Not read: leave it out to keep the list's members unnamed." },
        },
      },
      types: { ...types, description: "With `root`: the ABI types of a leaf's values. By default, one address." },
      values: { type: "array", maxItems: 32, default: ["{{claimer}}"], description: "The claimer's leaf." },
    },
  },
  unfilled: ["proof", "tree", "types", "values"],
  starter: `organization: 0
title: Be on the guest list
validator: merkle
input:
  - { name: proof, type: "bytes32[]" } # tree.getProof([claimer])
options:
  # StandardMerkleTree.of(guests, ["address"]).root
  root: "0x0000000000000000000000000000000000000000000000000000000000000000"
  proof: "{{input.proof}}"
  types: [address]
  values: ["{{claimer}}"]
`,
  lint: (options) =>
    abiProblems(
      () => checkList(options),
      () => checkValues(leafTypes(options), options.values, ["values"]),
    ),
  describe({ root, tree, values }) {
    const list = `the allow-list with root ${root ?? tree?.tree[0]}`;
    return `${root ? "Prove that" : "Have"} ${values.map(describeValue).join(" with ")}${root ? " is" : ""} on ${list}`;
  },
  judge(context) {
    const { tree, values } = context.options;
    const types = leafTypes(context.options);
    const leaf = leafOf(types, fillValues(context, types, values, ["values"]));
    const root = (context.options.root ?? tree?.tree[0])?.toLowerCase();
    const listed = pass({ leaf, root }, { reason: "is on the allow-list" });
    // A claimer can always send a wrong proof or value, so under `not` neither shows that they are off the list.
    if (tree) {
      if (leavesOf(tree.tree).some((node) => node.toLowerCase() === leaf)) return listed;
      const noData = templatesOf(values).some((name) => name.startsWith("input."));
      return fail("is not on the allow-list", { leaf, root }, { noData });
    }
    const proof = fillValue(context, PROOF, context.options.proof ?? null, ["proof"]) as string[];
    if (proof.reduce(parentOf, leaf) === root) return listed;
    return fail("the proof does not lead to the allow-list's root", { leaf, root }, { noData: true });
  },
});

function leafTypes({ tree, types = ["address"] }: Options): ParamType[] {
  return tree ? parseTypes(tree.leafEncoding, ["tree", "leafEncoding"]) : parseTypes(types);
}

function checkList({ root, proof, tree, types }: Options): void {
  if ((root === undefined) === (tree === undefined)) {
    throw new AbiProblem([], "needs either `root` with `proof`, or `tree`");
  }
  if (!tree) return checkValue(PROOF, proof ?? null, ["proof"]);
  if (types) throw new AbiProblem(["types"], "is not needed: the tree has its own leafEncoding");
  if (!isSoundTree(tree.tree.map((node) => node.toLowerCase()))) {
    throw new AbiProblem(["tree", "tree"], "is not a Merkle tree: dump it again, and do not edit it by hand");
  }
}
