// What the API takes and gives. Ids and amounts are decimal strings, addresses and hashes are in lower case, times
// named `…At` are ISO 8601, and a challenge's times are the chain's: seconds since 1970.
import type { ChallengeState } from "./challenges.js";

export type ApiOutcome = "pass" | "fail" | "error";

/** Part of a list. The list goes on while `next` is not null, even after a page that is short or empty. */
export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export interface Paging {
  /** From 1 to 200; 50 by default. */
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string;
}

/** Something wrong in a config. Lines and columns count from 1; `field` is empty for the whole document. */
export interface ConfigProblem {
  line: number;
  column: number;
  field: string;
  message: string;
}

/** An error, as RFC 9457 has it. */
export interface ApiProblem {
  type: string;
  title: string;
  status: number;
  /** The cause and the fix. */
  detail: string;
  problems?: ConfigProblem[];
}

export interface ServiceInfo {
  version: string;
  chainId: number;
  chainName: string;
  explorer: string | null;
  oracle: string;
  manager: string;
  organizationManager: string;
  validatorUID: string;
  functionsRouter: string | null;
  /** This node's. */
  signer: string;
  signers: string[];
  threshold: number;
  /** What a request costs, in wei. */
  fee: string;
  /** The organizations that this node serves. */
  organizations: "all" | string[];
  /** Whether it has a key to keep secrets and webhooks with. */
  storesSecrets: boolean;
  /** Whether the operator's views need the operator's token. */
  operatorTokenRequired: boolean;
  /** Only under `dev`. */
  devWallet?: { rpcUrl: string; accounts: { label: string; privateKey: string }[] };
}

export interface ValidatorInfo {
  name: string;
  description: string;
  /** The JSON Schema of its options. */
  schema: object;
  /** A whole config in YAML. */
  starter: string | null;
}

export interface Nonce {
  nonce: string;
  chainId: number;
  issuedAt: string;
  expiresAt: string;
}

export interface Session {
  /** Sent as `Authorization: Bearer …`. */
  token: string;
  address: string;
  expiresAt: string;
}

export interface Caller {
  address: string;
  /** The one organization that an API token is for; null for a session. */
  organization: string | null;
  expiresAt: string | null;
}

export interface ApiToken {
  id: string;
  name: string;
  createdBy: string;
  createdAt: string;
  expiresAt: string | null;
}

export interface ConfigSummary {
  configHash: string;
  validatorParams: string;
  organization: string;
  title: string | null;
  validator: string;
  /** The rule in plain words. */
  description: string;
  input: { name: string; type: string }[];
  /** The names of the secrets that it uses. */
  secrets: string[];
  /** The hosts that it calls. */
  hosts: string[];
}

export type ConfigValidation =
  ({ valid: true; problems: ConfigProblem[] } & ConfigSummary) | { valid: false; problems: ConfigProblem[] };

/** A secret's value, by default for the hosts of the config that it comes with. */
export type GivenSecrets = Record<string, string | { value: string; hosts?: string[] }>;

export interface Registration extends ConfigSummary {
  /** What would keep claims from being judged, such as a secret that is not set. */
  warnings: string[];
}

export interface ListedConfig {
  configHash: string;
  title: string | null;
  validator: string;
  createdBy: string;
  createdAt: string;
}

export interface RegisteredConfig extends ConfigSummary {
  /** The document as it was first registered. */
  config: string;
  warnings: string[];
}

export interface DryRun {
  /** A config's text, or else `configHash` for one that is registered. */
  config?: string;
  configHash?: string;
  claimer: string;
  /** By name, as a form has them: numbers as text, lists as JSON. */
  input?: Record<string, unknown>;
  /** For this run only, in place of the stored ones. */
  secrets?: GivenSecrets;
  validationId?: string;
}

export interface ApiScore {
  value: number;
  ranking: "lowest" | "total";
  unit: string;
}

export interface DryRunVerdict {
  outcome: ApiOutcome;
  reason: string;
  evidence: Record<string, unknown>;
  score: ApiScore | null;
  description: string;
  /** The random id that the run used. */
  requestId: string;
}

export interface SecretInfo {
  name: string;
  hosts: string[];
  updatedBy: string;
  updatedAt: string;
}

export interface ListedInstance {
  validationId: string;
  organization: string;
  configHash: string;
  /** Whether this node answers the organization's claims. */
  served: boolean;
  /** These four are null while this node has no config of that organization with that hash. */
  title: string | null;
  validator: string | null;
  description: string | null;
  input: { name: string; type: string }[] | null;
}

export interface InstanceChallenge {
  state: ChallengeState;
  token: string;
  symbol: string | null;
  decimals: number | null;
  /** For each claimer, in the token's base units. */
  reward: string;
  places: number;
  claimed: number;
  startTime: number;
  endTime: number;
}

export interface InstanceInfo extends ListedInstance {
  /** What the organization calls itself, which no one has checked. Null where the manager is another project's. */
  organizationName: string | null;
  /** Null for an instance without a challenge, and where the manager is another project's. */
  challenge: InstanceChallenge | null;
}

export interface LeaderboardEntry {
  rank: number;
  /** An address, or a team's name. */
  entrant: string;
  score: number;
  passes: number;
}

/** `board`, `ranking` and `unit` are null until a pass with a score is settled. */
export interface Leaderboard extends Page<LeaderboardEntry> {
  board: string | null;
  ranking: ApiScore["ranking"] | null;
  unit: string | null;
}

export type ApiRequestState =
  ("seen" | "judging" | "held" | "judged" | "batched") | ("settled" | "expired" | "superseded" | "dropped");

export interface RequestInfo {
  requestId: string;
  kind: "validation" | "functions";
  /** `settled` once its result is on chain. */
  state: ApiRequestState;
  /** The chain's once it is settled, and before that this node's verdict. */
  outcome: ApiOutcome | null;
  /** Also there while it is being tried again or held. */
  reason: string | null;
  /** The transaction that settled it. */
  transaction: string | null;
  /** Of a settled pass: whether it reached the manager, which pays, or the receiver. Otherwise null. */
  paid: boolean | null;
  unpaidReason: string | null;
  /** The transaction that delivered the pass. */
  paidTransaction: string | null;
  organization: string | null;
  validationId: string | null;
  /** Of a Functions request. */
  subscription: string | null;
  claimer: string;
  configHash: string | null;
  validator: string | null;
  attempts: number;
  score: ApiScore | null;
  /** The bytes that a settled Functions request was answered with. */
  answer: string | null;
  blockNumber: number;
  requestTransaction: string;
  requestedAt: string;
  expiresAt: string;
  endedAt: string | null;
}

/** What an organization's admins see. */
export interface RequestWithEvidence extends RequestInfo {
  evidence: Record<string, unknown> | null;
  /** What the claimer sent, ABI-encoded. */
  input: string;
}

export interface RequestFilter {
  validationId?: string | number | bigint;
  claimer?: string;
  outcome?: ApiOutcome;
}

/** One node's signature over a list of this one result. */
export interface ResultSignature {
  result: {
    requestId: string;
    validationId: string;
    claimer: string;
    outcome: ApiOutcome;
  };
  /** The EIP-712 hash that was signed. */
  digest: string;
  signer: string;
  signature: string;
  /** The contract's signers. */
  signers: string[];
  /** How many signatures the contract wants. */
  threshold: number;
}

export interface Webhook {
  id: string;
  url: string;
  createdBy: string;
  createdAt: string;
}

export interface WebhookMessage {
  /** Its `webhook-id` header. */
  id: string;
  type: WebhookEvent["type"];
  requestId: string;
  state: "pending" | "delivered" | "abandoned";
  attempts: number;
  /** Why the last attempt failed. */
  failure: string | null;
  nextAttemptAt: string | null;
}

/** The body that a webhook is sent. */
export interface WebhookEvent {
  type: "request.settled" | "request.expired" | "request.superseded";
  timestamp: string;
  data: RequestInfo;
}

/** The requests that ended in one span of time. A delay runs from seeing a request to seeing its result on chain. */
export interface ActivityBucket {
  startsAt: string;
  pass: number;
  fail: number;
  error: number;
  expired: number;
  meanDelayMs: number | null;
  maxDelayMs: number | null;
}

/** The last 60 minutes, 24 hours or 30 days, oldest first. */
export interface Activity {
  bucket: "minute" | "hour" | "day";
  items: ActivityBucket[];
}
