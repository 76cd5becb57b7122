import { createRequire } from "node:module";
import { encode } from "cborg";
import fc from "fast-check";
import { UsageError } from "#src/errors.js";
import { errorAnswer } from "#src/functions/answer.js";
import { isRepaid } from "#src/functions/prices.js";
import { decodeRequest, encodeRequest } from "#src/functions/request.js";
import { textOf } from "../support/functions.js";

const { buildRequestCBOR } = createRequire(import.meta.url)("@chainlink/functions-toolkit/dist/buildRequestCBOR.js");

const cbor = (...items) => items.map((item) => Buffer.from(encode(item)).toString("hex")).join("");
const decode = (hex, version = 1) => decodeRequest(`0x${hex}`, version);
const hex = fc.uint8Array().map((bytes) => `0x${Buffer.from(bytes).toString("hex")}`);

test("reads whatever the toolkit builds, and whatever it encodes itself", () => {
  const text = (minLength) => fc.string({ unit: "binary", minLength });
  const requests = fc.record({
    source: text(1),
    args: fc.array(text(0)),
    bytesArgs: fc.array(hex),
    wantsSecrets: fc.boolean(),
  });
  const roundTrip = (request) => {
    const secrets = request.wantsSecrets && { secretsLocation: 1, encryptedSecretsReference: "0x1234" };
    const built = buildRequestCBOR({ codeLocation: 0, codeLanguage: 0, ...request, ...secrets });
    expect([decodeRequest(built, 1), decodeRequest(encodeRequest(request), 1)]).toEqual([request, request]);
  };
  fc.assert(fc.property(requests, roundTrip), { seed: 5 });
});

test("reads pairs with no header or an endless one, with bignums, endless lists and fields that it does not know", () => {
  const pairs = `${cbor("codeLocation")}c25820${"00".repeat(32)}${cbor("source", "\uFEFFx", "later", 7, "args")}9f${cbor("a", "")}ff`;
  const request = { source: "\uFEFFx", args: ["a", ""], bytesArgs: [], wantsSecrets: false };
  expect([decode(pairs), decode(`bf${pairs}ff`)]).toEqual([request, request]);
});

test.each([
  ["a remote source", cbor({ codeLocation: 1, source: "https://example.com/a.js" }), /must be inline/],
  ["a hosted source", `${cbor("source", "1", "codeLocation")}c24102`, /must be inline/],
  ["another language", cbor({ language: 1, source: "x" }), /must be JavaScript/],
  ["no source", cbor({ args: [] }), /no source/],
  ["args that are not text", cbor({ source: "x", args: [1] }), /args must be a list of texts/],
  ["bytesArgs that are no list", cbor({ source: "x", bytesArgs: "0x" }), /bytesArgs must be a list/],
  ["two sources", cbor("source", "a", "source", "b"), /not CBOR/],
  ["a source that is not UTF-8", `${cbor("source")}61ff`, /not CBOR/],
  ["a list that never ends", `${cbor("source", "x", "args")}9f60`, /not CBOR/],
  ["a list that claims four billion members", `${cbor("source", "x", "args")}9affffffff60`, /not CBOR/],
  ["lists 30,000 deep", cbor("args") + "81".repeat(30_000), /not CBOR/],
  ["bytes after the map", cbor({ source: "x" }, 1), /not CBOR/],
])("refuses %s", (_, data, message) => {
  expect(() => decode(data)).toThrow(message);
});

test("refuses a data version that it does not know", () => {
  expect(() => decode(cbor({ source: "x" }), 2)).toThrow("data version is 2");
});

test("any damage to a request is that request's error, never ours", () => {
  const sound = Buffer.from(
    cbor("codeLocation", 0, "source", "x", "args", ["a"], "bytesArgs", [Uint8Array.of(1)]),
    "hex",
  );
  const damaged = (at, byte, length) => {
    try {
      return decode(Buffer.from(sound.with(at, byte)).toString("hex", 0, length)).source !== "";
    } catch (error) {
      return error instanceof UsageError;
    }
  };
  fc.assert(fc.property(fc.nat(sound.length - 1), fc.nat(255), fc.nat(99), damaged), { seed: 5, numRuns: 2000 });
});

test("an error goes on chain in 256 bytes at most, cut between characters", () => {
  expect(textOf(errorAnswer("€".repeat(100)))).toBe("€".repeat(85));
});

test("a result waits only while gas costs a quarter more than its request repays", () => {
  expect(isRepaid({ base: 120n, tip: 5n }, 10n, 100n)).toBe(true);
  expect(isRepaid({ base: 121n, tip: 5n }, 10n, 100n)).toBe(false);
  expect(isRepaid({ base: 10n, tip: 15n }, 10n, 100n)).toBe(true);
  expect(isRepaid({ base: 10n, tip: 16n }, 10n, 100n)).toBe(false);
});
