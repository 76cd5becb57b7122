import { Contract, Signature, toQuantity, TypedDataEncoder } from "ethers";
import { deployContracts } from "#src/deploy/deploy.js";
import { challengeManagerAbi, organizationManagerAbi, validatorOracleAbi } from "#src/generated/abis.js";

export const OUTCOME = { pass: 1, fail: 2, error: 3 };

const RESULT_TYPES = {
  Results: [{ name: "results", type: "Result[]" }],
  Result: [
    { name: "requestId", type: "bytes32" },
    { name: "outcome", type: "uint8" },
  ],
};

const addressOf = (account) => (account.address ?? account).toLowerCase();

/** The arguments of the events `name` that `contract` emitted in a transaction. */
export function eventsOf(receipt, contract, name) {
  const { topicHash } = contract.interface.getEvent(name);
  return receipt.logs
    .filter(({ address, topics }) => addressOf(address) === addressOf(contract.target) && topics[0] === topicHash)
    .map((log) => contract.interface.parseLog(log).args);
}

/**
 * Our contracts on a chain of `startChain`, with organizations 0 and 1 and a token that anyone can mint.
 * The contracts that it gives send as `owner`, who is neither a signer nor an admin.
 */
export async function deployPlatform(chain, { signers = 1, threshold = 1, callbackGas } = {}) {
  const wallets = (count) => Promise.all(Array.from({ length: count }, () => chain.wallet()));
  const [[owner], keys, admins] = await Promise.all([wallets(1), wallets(signers), wallets(2)]);
  const deployed = await deployContracts({ wallet: owner, signers: keys.map(addressOf), threshold, callbackGas });
  const { chainId, oracle: address, validatorUID } = deployed;
  const oracle = new Contract(address, validatorOracleAbi, owner);
  const manager = new Contract(deployed.manager, challengeManagerAbi, owner);
  const organizations = new Contract(deployed.organizationManager, organizationManagerAbi, owner);
  const token = await chain.deploy("contracts/examples/SampleToken.sol", "SampleToken", [], owner);
  for (const [index, admin] of admins.entries()) {
    await chain.mined(organizations.connect(admin).createOrganization(`Organization ${index}`));
    await chain.mined(token.mint(admin, 10n ** 30n));
    await chain.mined(token.connect(admin).approve(manager, 2n ** 256n - 1n));
  }

  /** Creates a challenge, by default one that is always active, and gives its id. */
  async function challenge(configHash, options = {}) {
    const { organization = 0, reward = 1n, places = 1000, start = 0, end = 2 ** 40, ...others } = options;
    const period = { startTime: start, endTime: end };
    const terms = { organization, token, reward, maxClaims: places, ...period, validator: address, validatorUID };
    const admin = manager.connect(admins[organization]);
    const receipt = await chain.mined(admin.createChallenge({ ...terms, ...others }, configHash));
    return Number(eventsOf(receipt, manager, "ChallengeCreated")[0].id);
  }

  async function sendAs(from, transaction) {
    await Promise.all([
      chain.rpc("anvil_impersonateAccount", from),
      chain.rpc("anvil_setBalance", from, toQuantity(10n ** 22n)),
    ]);
    return { hash: await chain.rpc("eth_sendTransaction", { from, ...transaction }) };
  }

  const asking = (id, input) => ({
    to: address,
    data: oracle.interface.encodeFunctionData("preValidation", [id, input]),
  });

  /** Asks, and pays the fee if there is one. `claimer` is a wallet, or an address to impersonate. */
  async function claim(id, claimer, input = "0x") {
    const transaction = { ...asking(id, input), value: toQuantity(await oracle.fee()) };
    const sending = typeof claimer === "string" ? sendAs(claimer, transaction) : claimer.sendTransaction(transaction);
    const receipt = await chain.mined(sending);
    return { requestId: eventsOf(receipt, oracle, "ValidationRequested")[0].requestId, receipt };
  }

  /** Asks for many addresses, a hundred to a block. Gives `{ requestId, validationId, claimer }` for each. */
  async function claimAll(id, addresses) {
    const transaction = { ...asking(id, "0x"), value: toQuantity(await oracle.fee()), gas: toQuantity(150_000) };
    const automine = await chain.rpc("anvil_getAutomine");
    const fromBlock = (await chain.provider.getBlockNumber()) + 1;
    await chain.rpc("evm_setAutomine", false);
    try {
      for (let from = 0; from < addresses.length; from += 100) {
        await Promise.all(addresses.slice(from, from + 100).map((claimer) => sendAs(claimer, transaction)));
        await chain.rpc("evm_mine");
      }
    } finally {
      if (automine) await chain.rpc("evm_setAutomine", true);
    }
    const topics = oracle.interface.encodeFilterTopics("ValidationRequested", [null, id]);
    const logs = await chain.rpc("eth_getLogs", { address, topics, fromBlock: toQuantity(fromBlock) });
    return logs.map(({ topics }) => ({ requestId: topics[1], validationId: id, claimer: `0x${topics[3].slice(26)}` }));
  }

  async function state(id, claimer) {
    const json = await oracle.connect(chain.provider).getValidationState(id, { from: addressOf(claimer) });
    return JSON.parse(json).state;
  }

  /** Who was paid for a challenge, once for each payment. */
  async function paid(id) {
    const topics = manager.interface.encodeFilterTopics("RewardClaimed", [id]);
    const logs = await chain.rpc("eth_getLogs", { address: deployed.manager, topics, fromBlock: "0x0" });
    return logs.map((log) => `0x${log.topics[2].slice(26)}`);
  }

  /** The arguments of `submit`. An outcome is a name of `OUTCOME` or its number. */
  function sign(given, signing = keys.slice(0, threshold), domainChanges = {}) {
    const results = given.map(({ requestId, validationId, claimer, outcome }) => ({
      requestId,
      validationId,
      claimer: addressOf(claimer),
      outcome: OUTCOME[outcome] ?? outcome,
    }));
    const domain = { name: "ValidatorOracle", version: "1", chainId, verifyingContract: address, ...domainChanges };
    const digest = TypedDataEncoder.hash(domain, RESULT_TYPES, { results });
    const ascending = signing.toSorted((a, b) => (addressOf(a) < addressOf(b) ? -1 : 1));
    return [results, ascending.map((key) => Signature.from(key.signingKey.sign(digest)).serialized)];
  }

  /** Signs by hand and sends as `owner`, so that no signer's nonce moves under a running service. */
  const submit = (results, signing) => chain.mined(oracle.submit(...sign(results, signing)));

  const contracts = { oracle, manager, organizations, token, address, validatorUID, chainId, block: deployed.block };
  return {
    ...contracts,
    functionsRouter: deployed.functionsRouter,
    owner,
    keys,
    admins,
    challenge,
    claim,
    claimAll,
    state,
    paid,
    sign,
    submit,
  };
}
