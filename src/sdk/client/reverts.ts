import { decodeBytes32String, formatEther, Interface, type JsonFragment } from "ethers";
import {
  challengeManagerAbi,
  organizationManagerAbi,
  sampleTokenAbi,
  validatorOracleAbi,
} from "../../generated/abis.js";

export interface Revert {
  /** The custom error's name, such as `AlreadyPassed`; `Error` for a string; undefined where it is not one of ours. */
  errorName: string | undefined;
  /** What happened, and the fix. */
  message: string;
}

/** Seconds since 1970 as a time in UTC. */
export function formatTime(seconds: bigint | number | string): string {
  const time = new Date(Number(seconds) * 1000);
  return Number.isNaN(time.getTime()) ? `second ${seconds}` : time.toISOString().replace(".000", "");
}

/** Each takes its error's arguments as text. */
const SENTENCES: Record<string, (...args: string[]) => string> = {
  AlreadyAnAdmin: (organization, account) => `${account} is already an admin of organization ${organization}.`,
  AlreadyPaid: (id, claimer) => `Challenge ${id} has already paid ${claimer}.`,
  AlreadyPassed: () => "This address has already passed, and can pass only once.",
  AlreadyPending: (expiresAt) =>
    `This address already has a request open. Wait for its result, or ask again after ${formatTime(expiresAt)}.`,
  CallbackReverted: (reason) => `The pass could not be delivered. ${explainRevert(reason).message}`,
  ChallengeFull: (id) => `Challenge ${id} has paid all its places.`,
  ChallengeNotStarted: (id, startTime) => `Challenge ${id} does not start until ${formatTime(startTime)}.`,
  ChallengeOver: (id) => `Challenge ${id} is over.`,
  ChallengeStillOpen: (id, paysUntil) =>
    `Challenge ${id} pays passes until ${formatTime(paysUntil)}. End it after that.`,
  ECDSAInvalidSignature: () => "A signature is malformed. Fetch the signed result again.",
  ECDSAInvalidSignatureLength: (length) => `A signature has ${length} bytes, and must have 65.`,
  ECDSAInvalidSignatureS: () => "A signature has a high s. Sign with a low one, as EIP-2 asks.",
  ERC20InsufficientAllowance: (spender, allowance, needed) =>
    `${spender} may spend ${allowance} base units of the token and needs ${needed}. Approve that much first.`,
  ERC20InsufficientBalance: (holder, balance, needed) =>
    `${holder} holds ${balance} base units of the token and needs ${needed}.`,
  EscrowShort: (received, needed) =>
    `Only ${received} of ${needed} base units arrived: the token takes a fee on transfers. Use one that does not.`,
  FailedCall: () => "The address refused the payment. Name one that accepts the native coin.",
  InputTooLong: (length, limit) => `The input has ${length} bytes, and may have ${limit}. Shorten it.`,
  InvalidAdmin: () => "The zero address cannot be an admin.",
  InvalidCallbackGas: (gas) => `The callback gas must be from 50,000 to 5,000,000, not ${gas}.`,
  InvalidLifetime: (seconds) => `A request's lifetime must be from a minute to 30 days, not ${seconds} seconds.`,
  InvalidManager: (manager) => `There is no contract at ${manager}. Check the manager's address and the chain.`,
  InvalidName: (length, limit) => `An organization's name must have 1 to ${limit} bytes, not ${length}.`,
  InvalidOrganizationManager: (address) => `There is no contract at ${address}. Check the address and the chain.`,
  InvalidOutcome: (outcome) => `An outcome is 1 (pass), 2 (fail) or 3 (error), not ${outcome}.`,
  InvalidParams: () => "A config's hash must be 32 bytes and not zero. Use what the hash command prints.",
  InvalidPeriod: (startTime, endTime) =>
    `The period from ${formatTime(startTime)} to ${formatTime(endTime)} is empty or past. Choose a later end.`,
  InvalidReceiver: (receiver) => `There is no contract at ${receiver}. Deploy the receiver first, or name none.`,
  InvalidRecipient: () => "What is sent to the zero address is lost. Name another.",
  InvalidReward: () => "The reward and the places must each be above zero, and their product must fit in 256 bits.",
  InvalidSigner: (signer) => `The signer ${signer} is the zero address or is listed twice. Name each signer once.`,
  InvalidThreshold: (threshold, signers) =>
    `A threshold of ${threshold} with ${signers} signers cannot work. It must be from 1 to the number of signers, and that at most 31.`,
  InvalidToken: (token) => `There is no contract at ${token}. Check the token's address and the chain.`,
  InvalidValidator: (validator) => `There is no contract at ${validator}. Check the oracle contract's address.`,
  LastAdmin: (organization) => `That is the last admin of organization ${organization}. Add another first.`,
  NotAnAdmin: (organization, account) =>
    `${account} is not an admin of organization ${organization}. Check the organization's id and the account.`,
  NotASigner: () => "A signature is not by a current signer, or not over these results. Have them signed again.",
  NotEnoughGasForCallback: (left, needed) =>
    `A callback needs ${needed} gas and ${left} was left. Raise the gas limit.`,
  NotExpired: () => "There is no expired request to close.",
  NothingToDeliver: () => "There is no pass that waits to be delivered. Check the id and the claimer.",
  NothingToWithdraw: () => "There is nothing to withdraw.",
  NotTheValidator: (id, caller, uid) =>
    `Challenge ${id} does not name ${caller} with the UID ${uidText(uid)} as its validator.`,
  OwnableInvalidOwner: () => "The zero address cannot be the owner.",
  OwnableUnauthorizedAccount: (account) =>
    `${account} is not the owner (or, to accept, the proposed owner) of the oracle contract. Use that account's key.`,
  OwnerRequired: () => "The oracle contract must keep an owner, who can replace a lost signer. Transfer it instead.",
  RequestsPaused: () => "The oracle's owner has paused new requests. Try again later.",
  ReservedId: (id) => `The id ${id} is in the range of instances without a challenge. A manager must use lower ids.`,
  SafeERC20FailedOperation: (token) => `The token ${token} refused the transfer.`,
  SignaturesOutOfOrder: () => "Signatures must be in ascending order of their signers' addresses, each signer once.",
  TooFewSignatures: (given, needed) => `There are ${given} signatures, and ${needed} are needed.`,
  TooManyAdmins: (organization, limit) => `Organization ${organization} has its ${limit} admins. Remove one first.`,
  UnknownChallenge: (id) => `There is no challenge ${id}. Check the id and the oracle contract's address.`,
  UnknownInstance: (id) => `The oracle contract has no instance ${id}. Check the id and the contract's address.`,
  UnknownOrganization: (organization) => `There is no organization ${organization}. Create it first, or check the id.`,
  WrongChallenge: (id, paysFrom) =>
    `The manager would pay instance ${id} from challenge ${paysFrom}. Give challenge ${id} this oracle's UID and address.`,
  WrongFee: (sent, fee) =>
    `A request costs ${formatEther(fee)} of the native coin, and ${formatEther(sent)} was sent. Ask again with the fee.`,
  Error: (reason) => `The contract refused: ${JSON.stringify(reason.slice(0, 200))}.`,
  Panic: (code) => `The contract stopped with panic code ${code}.`,
};

function uidText(uid: string): string {
  try {
    return JSON.stringify(decodeBytes32String(uid));
  } catch {
    return uid;
  }
}

let errors: Interface | undefined;

function parse(data: string) {
  const abis: (readonly JsonFragment[])[] = [
    validatorOracleAbi,
    challengeManagerAbi,
    organizationManagerAbi,
    sampleTokenAbi,
  ];
  errors ??= new Interface(abis.flat().filter(({ type }) => type === "error"));
  try {
    const error = errors.parseError(data);
    return error && { name: error.name, args: error.args.toArray().map(String) };
  } catch {
    // Anyone's contract may have sent these bytes, and the oracle contract cuts them short.
    return null;
  }
}

/** Puts a revert's data into words: that of a call, or the `reason` of a `DeliveryFailed` event. */
export function explainRevert(data: string): Revert {
  if (data === "0x")
    return { errorName: undefined, message: "The contract refused without a reason, or ran out of gas." };
  const error = parse(data);
  if (!error) return { errorName: undefined, message: `The contract refused with the error ${data.slice(0, 10)}.` };
  const sentence = SENTENCES[error.name]?.(...error.args);
  return {
    errorName: error.name,
    message: sentence ?? `The contract refused with ${error.name}(${error.args.join(", ")}).`,
  };
}
