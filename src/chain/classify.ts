import type { RpcErrorKind } from "./types.js";

/** A provider's refusal. Codes differ so much between providers that the text counts for more. */
export interface Refusal {
  method: string;
  /** The error's message followed by its data, or a body that is no JSON-RPC error. */
  text: string;
  code?: number;
  status?: number;
}

type Rule = [RpcErrorKind, RegExp];

const anyOf = (...patterns: string[]) => new RegExp(patterns.join("|"), "i");

const REVERT = anyOf(
  "execution reverted|^revert|\\breverted with|vm exception while processing|transaction reverted",
  "^vm execution error.*(revert|bad ?instruction|bad ?jump|out ?of ?gas|stack)",
  "out ?of ?gas|invalid ?(fe)?opcode|opcode ?not ?found|invalid ?jump|stack ?(under|over)flow|stack limit reached",
  "return data out of bounds|write protection|gas uint64 overflow|^evm error:? (notactivated|outofoffset|\\w*oog)",
);

const RATE_LIMIT = anyOf(
  "rate.?limit|rate exceeded|too many requests|request count exceeded|request limit|requests? per",
  "(credits|requests) limited to|compute units|capacity (limit|exceeded)|quota",
);

const LAG = anyOf(
  "invalid block range|after last accepted block|beyond (the )?current head|blockoutofrange|unfinalized data",
  "(header|block)( for hash| with id)?( \\S+)? (was |could )?not (be )?found|unknown block|resource not found",
  "indexing is in progress|is not currently canonical|in the future|greater than (the )?(latest|current)",
  "missing trie node|state\\b.{0,90}(not available|unavailable|pruned)|no state available|pruned history",
);

const TIME_OUT = anyOf("timed? ?out|deadline exceeded|no backends? (is )?(currently healthy|available)");

const RANGE = anyOf(
  "\\brange\\b|too many (blocks|logs|results)|limit the query|requested blocks|limited to|smaller than size",
  "more than [\\d,]+ (results|logs)|max results|exceeds limit|limit exceeded|response size|too (large|big)",
);

/** In order: a replacement that is underpriced also matches the rule after it. */
const OTHERS: Rule[] = [
  ["already-known", anyOf("already ?known|\\bknown transaction|already (exists|imported|in mempool)")],
  ["nonce-too-low", anyOf("nonce (is )?too low|oldnonce|nonce has already been used")],
  ["nonce-too-high", anyOf("nonce (is )?too (high|far)|noncegap")],
  ["replacement-underpriced", anyOf("replacement (transaction |fee )?(underpriced|too low)|replacementnotallowed")],
  ["underpriced", anyOf("underpriced|gas price (below|too low)|feetoolow|less than block base fee|tip cap.*minimum")],
  ["insufficient-funds", anyOf("insufficient ?(funds|balance)|upfront cost exceeds")],
  ["gas-too-low", anyOf("intrinsic gas (too low|exceeds gas limit)|floor data gas")],
  [
    "too-large",
    anyOf("exceeds the configured cap|fee cap exceeded|exceeds block gas limit|oversized data|gas( limit)? too high"),
  ],
  ["pool-full", anyOf("pool (is )?full|in-flight transaction limit|account limit exceeded")],
  ["unsupported", anyOf("method\\b.{0,60}(not (found|supported|allowed|available)|does not exist)|unsupported method")],
  ["rate-limit", anyOf("limit exceeded")],
  ["outage", anyOf("internal (server )?error|unavailable|bad gateway|unauthori[sz]ed|forbidden|api.?key")],
];

const BY_CODE: Record<number, RpcErrorKind> = {
  429: "rate-limit",
  [-32005]: "rate-limit",
  [-32601]: "unsupported",
  [-32603]: "outage",
};

/** What a refusal means for us. */
export function classify({ method, text, code, status = 200 }: Refusal): RpcErrorKind {
  if (status === 429) return "rate-limit";
  // A contract chooses the text of its revert, so nothing else may be read into that text.
  const runsCode = method === "eth_call" || method === "eth_estimateGas";
  if (runsCode && code !== undefined && REVERT.test(text)) return "revert";
  if (code === 429 || RATE_LIMIT.test(text)) return "rate-limit";
  if (LAG.test(text)) return "lag";
  if (isTimeOut(text)) return "outage";
  if (method === "eth_getLogs" && (RANGE.test(text) || status === 413 || code === -32003 || code === -32005)) {
    return "range";
  }
  if (method === "eth_sendRawTransaction" && status === 413) return "too-large";
  if (code === undefined && status !== 200 && status !== 400) return "outage";
  const kind = OTHERS.find(([, pattern]) => pattern.test(text))?.[0] ?? BY_CODE[code ?? 0];
  return kind ?? (status === 200 || status === 400 ? "unknown" : "outage");
}

/** The provider gave up on the call, which on a wide range of logs may mean too much data. */
export function isTimeOut(text: string): boolean {
  return TIME_OUT.test(text);
}

const STATED_LIMIT = new RegExp(
  `(?:${[
    "range \\d+ exceeds limit of|up to a|limited to(?: a)?|maximum is set to|the limit is|at most",
    "max(?:imum)?(?: block)? range:?|requested blocks is|range (?:greater than|exceeds|limit)|smaller than size",
  ].join("|")}) (\\d[\\d,]*)(k\\b)?`,
  "i",
);

/** How many blocks a refusal says that the provider would serve. */
export function suggestedRange(text: string): number | undefined {
  const [, from, to] = /\[(0x[0-9a-f]+|\d+), ?(0x[0-9a-f]+|\d+)\]/i.exec(text) ?? [];
  const [, limit, thousands] = STATED_LIMIT.exec(text) ?? [];
  const blocks = to ? Number(to) - Number(from) + 1 : Number(limit?.replaceAll(",", "")) * (thousands ? 1000 : 1);
  return blocks >= 1 ? blocks : undefined;
}
