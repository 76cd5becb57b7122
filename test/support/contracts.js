import { hexlify, id, randomBytes } from "ethers";
import { explainRevert } from "#src/sdk/client/reverts.js";

/** A config's hash, for tests in which no service reads the config. */
export const CONFIG = id("a config");
export const DAY = 86_400;
export const STATUS = { unknown: 0n, passed: 1n, failed: 2n, errored: 3n, pending: 4n, expired: 5n, undelivered: 6n };

export const newAddress = () => hexlify(randomBytes(20));

/** The name of the error with which a call of ethers reverts; "no revert" when it succeeds. */
export function revertOf(call) {
  return call.then(
    () => "no revert",
    (error) => {
      if (typeof error.data !== "string") throw error;
      return explainRevert(error.data).errorName ?? error.data;
    },
  );
}

export const timeOf = async (chain) => (await chain.provider.getBlock("latest")).timestamp;

/** The next block, and the estimates before it, will have this time. */
export const setNextTime = (chain, seconds) => chain.rpc("evm_setNextBlockTimestamp", Number(seconds));

export async function mineAt(chain, seconds) {
  await setNextTime(chain, seconds);
  await chain.rpc("evm_mine");
}

/** Makes a request for a new address, or for `claimer`. Gives what a result needs besides its outcome. */
export async function ask(platform, validationId, claimer = newAddress(), input) {
  const { requestId } = await platform.claim(validationId, claimer, input);
  return { requestId, validationId, claimer: (claimer.address ?? claimer).toLowerCase() };
}

export const passOf = (request) => ({ ...request, outcome: "pass" });

export const statusOf = async ({ oracle }, { validationId, claimer }) =>
  (await oracle.getRequest(validationId, claimer)).status;
