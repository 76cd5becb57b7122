import { classify, suggestedRange } from "#src/chain/classify.js";

const cases = (method, byKind) =>
  Object.entries(byKind).flatMap(([kind, replies]) =>
    replies.map((reply) => {
      const [text, code = -32000, status = 200] = [reply].flat();
      return { method, kind, text, code, status };
    }),
  );

const RATE_LIMITS = [
  ["your app has exceeded its throughput", 429],
  ["over rate limit", -32016],
  ["project ID rate limit exceeded", -32005],
  ["daily request count exceeded, request rate limited", -32005],
  ["100/second request limit reached", -32007],
  ["credits limited to 6000/sec", -32012],
  "request rate exceeded",
  "Too Many Requests",
  ["slow down", -32000, 429],
];

/** Each with the number of blocks that it suggests. */
const RANGE_LIMITS = [
  ["range 12000 exceeds limit of 10000", 10_000],
  ["requests may have up to a 10 block range; this block range should work: [0x10, 0x19]", 10],
  ["requests may have up to a 2K block range", 2000],
  ["eth_getLogs is limited to a 10,000 range", 10_000],
  ["requested too many blocks from 5 to 9000, maximum is set to 2048", 2048],
  ["too wide blocks range, the limit is 100", 100],
  ["block range is too wide"],
  ["query exceeds max block range 1000", 1000],
  ["Block range is too large"],
  ["Block range limit exceeded"],
  ["Max range: 800", 800],
  ["exceed maximum block range: 50000", 50_000],
  ["please limit the query to at most 1000 blocks", 1000],
  ["Maximum allowed number of requested blocks is 1000", 1000],
  ["eth_getLogs is limited to 1024 block", 1024],
  ["exceeds the range allowed for your plan"],
  ["block range greater than 10000 max", 10_000],
  ["block range exceeds 1000", 1000],
  ["query must be smaller than size 1024", 1024],
  ["invalid params 5000 is bigger than range limit 2000", 2000],
  ["query returned more than 10000 results. Try with this block range [0x1, 0x40]", 64],
  ["query returned more than 10000 results"],
  ["Log response size exceeded"],
  ["query exceeds max results 20000"],
  ["logs matched by query exceeds limit of 10000"],
  ["backend response too large"],
  ["response size should not greater than 1048576 bytes"],
  ["limit exceeded"],
];

test.each([
  ...cases("eth_getLogs", {
    range: [...RANGE_LIMITS.map(([text]) => text), ["too much", -32003], ["no", -32614, 413]],
    "rate-limit": RATE_LIMITS,
    lag: [
      ["invalid block range params", -32602],
      ["block range extends beyond current head block", -32602],
      "requested block range is in the future",
      "requested to block 12 after last accepted block 11",
      "unknown block",
    ],
    outage: [["request timed out", -32002], "no backend is currently healthy to serve traffic"],
    unsupported: [["the method eth_getLogs does not exist/is not available", -32601]],
  }),
  ...cases("eth_call", {
    revert: [
      ["execution reverted", 3],
      "execution reverted: rate limit exceeded",
      "execution reverted: header not found",
      ["VM execution error. Reverted 0x1234", -32015],
      "out of gas",
      "invalid opcode: INVALID",
      "invalid jump destination",
      ["EVM error InvalidFEOpcode", -32603],
    ],
    "rate-limit": [...RATE_LIMITS, ["limit exceeded", -32005]],
    lag: [
      "header not found",
      "header for hash not found",
      "missing trie node 1f2e (path )",
      `historical state ${"ab".repeat(32)} is not available`,
      ["VM execution error. Missing trie node", -32015],
    ],
    outage: ["execution aborted (timeout = 5s)", ["Internal error", -32603], ["who are you", -32000, 401]],
    unknown: [["invalid argument 1: cannot unmarshal object", -32602]],
  }),
  ...cases("eth_getTransactionReceipt", { lag: ["transaction indexing is in progress"] }),
  ...cases("eth_sendRawTransaction", {
    "nonce-too-low": ["nonce too low: next nonce 5, tx nonce 4", "Nonce too low", "OldNonce"],
    "nonce-too-high": ["nonce too high", "NonceGap"],
    "already-known": [
      "already known",
      "Known transaction",
      "AlreadyKnown",
      "tx already exists in cache",
      ["transaction already imported", -32003],
    ],
    "replacement-underpriced": ["replacement transaction underpriced"],
    underpriced: [
      "transaction underpriced",
      "transaction gas price below minimum",
      "Gas price below configured minimum gas price",
      "FeeTooLow",
      "max fee per gas less than block base fee",
      "gas price less than block base fee",
    ],
    "insufficient-funds": [
      "insufficient funds for gas * price + value",
      "Upfront cost exceeds account balance",
      "InsufficientFunds",
      "Signer had insufficient balance",
    ],
    "too-large": [
      "tx fee (2.00 ether) exceeds the configured cap (1.00 ether)",
      "Transaction fee cap exceeded",
      "exceeds block gas limit",
      "oversized data",
      "transaction gas limit too high",
    ],
    "gas-too-low": ["intrinsic gas too low", "insufficient gas for floor data gas cost"],
    "pool-full": [
      "txpool is full",
      "sequencer pending tx pool full",
      "in-flight transaction limit reached for delegated accounts",
    ],
    unknown: ["unknown transaction type"],
  }),
])("$method: $text is $kind", ({ kind, ...refusal }) => {
  expect(classify(refusal)).toBe(kind);
});

test.each([
  ["eth_sendRawTransaction", 502, "Bad Gateway", "outage"],
  ["eth_sendRawTransaction", 503, "the pool is full of workers", "outage"],
  ["eth_sendRawTransaction", 413, "", "too-large"],
  ["eth_call", 500, "execution reverted", "outage"],
  ["eth_getLogs", 400, "block range is too wide", "range"],
  ["eth_getLogs", 403, "rate limit", "rate-limit"],
])("%s: HTTP %d with the bare text %j is %s", (method, status, text, kind) => {
  expect(classify({ method, status, text })).toBe(kind);
});

test.each(RANGE_LIMITS.map(([text, blocks]) => [text, blocks]))("%j suggests %s blocks", (text, blocks) => {
  expect(suggestedRange(text)).toBe(blocks);
});
