import { encodingProperties } from "../../src/sdk/abi/encoding.js";
import { AbiProblem, abiProblems } from "../../src/sdk/abi/signatures.js";
import { checkNoSecrets, describeValue, templatesOf } from "../../src/sdk/abi/values.js";
import { defineValidator, fail, pass } from "../../src/sdk/index.js";
import { chainOf, chainOption } from "../../src/sdk/on-chain.js";
import { checkSigned, digestOf, type Signed } from "./digest.js";
import { type Delegated, verify } from "./verify.js";

interface Options extends Signed {
  signer: string;
  signature: string;
  delegated: Delegated;
  chain?: string;
}

const text = (description: string) => ({ type: "string", description });
const field = {
  type: "object",
  required: ["name", "type"],
  additionalProperties: false,
  properties: { name: text("The field's name."), type: text("An ABI type, or another struct.") },
};

export default defineValidator<Options>({
  name: "signature",
  description: "The claimer brings a message that a given account has signed, by its key or by ERC-1271.",
  options: {
    type: "object",
    required: ["signer", "signature"],
    additionalProperties: false,
    properties: {
      signer: { type: "string", format: "address", description: "The account or contract that must have signed." },
      signature: { type: "string", format: "hex", description: "The signature: an input of type bytes." },
      message: text("A text that was signed by EIP-191 (`personal_sign`). `{{claimer}}` is in lower case."),
      hash: {
        description: "Values whose keccak256 was signed by EIP-191, as for Solidity's `toEthSignedMessageHash`.",
        type: "object",
        required: ["types", "values"],
        additionalProperties: false,
        properties: encodingProperties,
      },
      typedData: {
        description: "A message that was signed by EIP-712.",
        type: "object",
        required: ["domain", "types", "message"],
        additionalProperties: false,
        properties: {
          domain: {
            description: "The domain, with only the fields that were signed.",
            type: "object",
            minProperties: 1,
            additionalProperties: false,
            properties: {
              name: text("The name of the application."),
              version: text("Its version, in quotes."),
              chainId: { type: ["string", "integer"], description: "Such as `{{chainId}}`." },
              verifyingContract: text("An address."),
              salt: text("32 bytes in hex."),
            },
          },
          types: {
            description: "The fields of each struct.",
            type: "object",
            maxProperties: 16,
            additionalProperties: { type: "array", minItems: 1, maxItems: 64, items: field },
          },
          primaryType: text("The message's struct. By default, the one that no other holds."),
          message: { type: "object", description: "The value of each field." },
        },
      },
      delegated: {
        enum: ["either", "key", "code"],
        default: "either",
        description: "What counts when the signer has delegated by EIP-7702: its key, its code (ERC-1271) or either.",
      },
      chain: chainOption,
    },
  },
  unfilled: ["message", "hash", "typedData"],
  starter: `organization: 0
title: Bring a voucher from the front desk
validator: signature
input:
  - { name: voucher, type: bytes }
options:
  signer: "0x0000000000000000000000000000000000000000" # a key's address, or an ERC-1271 contract
  signature: "{{input.voucher}}"
  # Name the claimer, the instance and the chain, so that a voucher serves once.
  message: "{{claimer}} may claim {{validationId}} on chain {{chainId}}"
`,
  lint: (options) =>
    abiProblems(
      () => checkSigned(options),
      () => checkNoSecrets(options, ["signer", "signature"]),
      () => checkBound(options),
    ),
  describe({ signer, message, typedData }) {
    // Inside a quotation, a template that was put into words would read as part of the text.
    const quoted = message?.replace(/\{\{ *(?:input\.)?([\w.-]+) *\}\}/g, "<$1>");
    const what = quoted === undefined ? `the ${typedData ? "typed " : ""}message` : `"${describeValue(quoted)}"`;
    return `Bring a signature of ${what} by ${signer}`;
  },
  async judge(context) {
    const { options } = context;
    const signer = options.signer.toLowerCase();
    const digest = digestOf(context, options);
    const signed = { signer, digest, signature: options.signature };
    const by = await verify(await chainOf(context), signed, options.delegated);
    if (by) return pass({ signer, digest, by }, { reason: `the message is signed by ${signer}` });
    // A claimer can always send a wrong signature, so under `not` it shows nothing.
    return fail(`the message is not signed by ${signer}`, { signer, digest }, { noData: true });
  },
});

function checkBound({ signer, message, hash, typedData }: Options): void {
  const signed = message ?? hash ?? typedData;
  const names = templatesOf([signer, signed]);
  if (signed === undefined || names.includes("claimer")) return;
  const option = message !== undefined ? "message" : typedData ? "typedData" : "hash";
  throw new AbiProblem([option], "must hold {{claimer}}: input is public, so anyone could send the same signature");
}
