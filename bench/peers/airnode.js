import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { ContractFactory, getBytes, id, solidityPackedKeccak256, toBeHex } from "ethers";
import { eventsOf } from "../../test/support/platform.js";
import { asNewcomer, exchanges } from "../exchange.js";
import { inRig } from "../rig.js";
import { CONSUMERS, isPass } from "./callback.js";

export const name = "Airnode RRP 0.15, contracts only";

const PACKAGE = "@api3/airnode-protocol@0.15.0";
const INTEGRITY = "sha512-bK4/cQIhcOWTjk9AEqCXLZt0m11eCQrNwSLC+zKNaQWdcYGb1Yb5GA1dVPLJCBO3NB9MTzPO/zcw1DEa8I9Phw==";
const FOLDER = resolve(".cache/airnode");
const FACTORY = `${FOLDER}/package/dist/src/contracts/factories/rrp/AirnodeRrpV0__factory.js`;

/** The contract as Airnode compiled it. Only that one package is fetched: what it depends on is large, and not needed. */
function loadRrp() {
  if (!existsSync(FACTORY)) {
    mkdirSync(FOLDER, { recursive: true });
    const [{ filename, integrity }] = JSON.parse(execFileSync("npm", ["pack", PACKAGE, "--json"], { cwd: FOLDER }));
    if (integrity !== INTEGRITY) throw new Error(`${PACKAGE} is not the package that was published`);
    execFileSync("tar", ["-xzf", filename], { cwd: FOLDER });
  }
  return createRequire(import.meta.url)(FACTORY).AirnodeRrpV0__factory;
}

export const measure = (sizes) =>
  inRig(async ({ world: { chain }, view }) => {
    const { abi, bytecode } = loadRrp();
    const airnode = await chain.wallet();
    const rrp = await new ContractFactory(abi, bytecode, airnode).deploy();
    await chain.mined(rrp.deploymentTransaction());
    const created = await chain.mined(rrp.createTemplate(airnode, id("runners"), "0x"));
    const [{ templateId }] = eventsOf(created, rrp, "CreatedTemplate");
    const consumer = await chain.deploy(CONSUMERS, "AirnodeConsumer", [rrp, templateId, airnode]);
    await chain.mined(rrp.setSponsorshipStatus(consumer, true));
    const ask = asNewcomer(chain, await consumer.ask.populateTransaction());

    async function askAndAnswer() {
      const [{ requestId }] = eventsOf(await chain.mined(ask()), rrp, "MadeTemplateRequest");
      const data = toBeHex(1, 32);
      const digest = getBytes(solidityPackedKeccak256(["bytes32", "bytes"], [requestId, data]));
      const callback = [consumer, consumer.take.fragment.selector];
      // An estimate would be the least gas with which the callback fails, since that does not revert.
      await rrp.fulfill(requestId, airnode, ...callback, data, await airnode.signMessage(digest), {
        gasLimit: 500_000,
      });
    }
    const { requestGas, resultGas } = await exchanges(view, sizes.peerSingles, askAndAnswer, isPass);
    return { requestGas, resultGas };
  });
