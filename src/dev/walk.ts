import { AbiCoder, Contract, formatEther, type Wallet } from "ethers";
import { sampleTokenAbi } from "../generated/abis.js";
import { createClient } from "../sdk/client/client.js";
import { createSender } from "../sdk/client/sender.js";
import { ANSWER_CONTRACT } from "./samples.js";
import type { Playground } from "./playground.js";

export interface WalkedClaim {
  requestId: string;
  outcome: string;
  /** As the service's API gives it. */
  reason: string;
  /** In whole tokens, by the token's own balances. */
  paid: string;
}

/** Makes real claims, tells of each, and throws unless each ends as it should. */
export async function walkClaims(playground: Playground, say: (line: string) => void): Promise<WalkedClaim[]> {
  const { wallets, challenges } = playground;
  const balanceOf = new Contract(playground.token, sampleTokenAbi, wallets.admin).getFunction("balanceOf");

  async function claim(story: string, wallet: Wallet, validationId: bigint, expected: string, input?: string) {
    say(`\n${story}`);
    const client = createClient({ runner: wallet, oracle: playground.deployment.oracle });
    const before = (await balanceOf(wallet)) as bigint;
    const sent = await client.claim({ validationId, input });
    const { outcome, delivered } = await client.waitForResult(sent, { pollMs: 25, timeoutMs: 120_000 });
    const paid = formatEther(((await balanceOf(wallet)) as bigint) - before).replace(/\.0$/, "");
    const { reason } = (await (await fetch(`${playground.url}/v1/requests/${sent.requestId}`)).json()) as {
      reason: string;
    };
    say(outcome === "pass" ? `  pass: paid ${paid} SAMPLE` : `  ${outcome}: ${reason}`);
    if (outcome !== expected || delivered !== (outcome === "pass"))
      throw new Error(`That claim should have ended as a ${expected}.`);
    return { requestId: sent.requestId, outcome, reason, paid };
  }

  const run = `claims challenge ${challenges.run}, "Run 100 km in March".`;
  const ran = await claim(`A runner ${run} The club's API says 120 km.`, wallets.runner, challenges.run, "pass");
  const walked = await claim(`A walker ${run} The club's API says 42 km.`, wallets.walker, challenges.run, "fail");

  const { contractAddress } = await createSender(wallets.builder).send("deploy a contract", { data: ANSWER_CONTRACT });
  const input = AbiCoder.defaultAbiCoder().encode(["address"], [contractAddress]);
  const deploy = `A builder deploys 8 bytes of code and claims challenge ${challenges.deploy}, "Deploy a tiny, pure contract".`;
  return [ran, walked, await claim(deploy, wallets.builder, challenges.deploy, "pass", input)];
}
