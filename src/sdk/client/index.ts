// What front ends import. It runs in browsers too, so nothing here may reach a module of Node's.
export { UsageError } from "../../errors.js";
export {
  challengeManagerAbi,
  commitmentsAbi,
  organizationManagerAbi,
  validatorOracleAbi,
} from "../../generated/abis.js";
export * from "./api.js";
export type { Challenge, ChallengeState, NewChallenge } from "./challenges.js";
export type { ClaimerOf, ClaimResult, RequestStatus, ResultProgress, SentClaim, SignedResults } from "./claims.js";
export { type Client, createClient } from "./client.js";
export type { Mined, Whole } from "./contract.js";
export { ContractError, TimeoutError } from "./errors.js";
export { FIRST_DIRECT_ID, type Instance } from "./instances.js";
export { OtherManagerError } from "./managers.js";
export { type OracleState, VALIDATOR_UID } from "./oracle.js";
export type { Organization } from "./organizations.js";
export type { Waiting } from "./polling.js";
export { explainRevert, type Revert } from "./reverts.js";
export type { Sending, TransactionProgress } from "./sender.js";
export type { Token } from "./token.js";
