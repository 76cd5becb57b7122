import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { createTester } from "#src/sdk/testing.js";
import { startChain } from "./chain.js";
import { tempFolder } from "./files.js";
import { startServer } from "./server.js";
import { RELEASE, SOLJSON } from "./solc.js";

/**
 * A chain, a claimer, and a server that answers from `files` by path and stands for the gateways and the download
 * server. `judge(options, settings)` runs the `source` validator, with the installed compiler in its folder.
 */
export async function startSourceWorld() {
  const chain = await startChain();
  const author = await chain.wallet();
  const files = new Map();
  const server = await startServer(({ url }) => files.get(url) ?? { status: 404 });
  const compilersDir = tempFolder();
  symlinkSync(SOLJSON, join(compilersDir, `soljson-v${RELEASE}.js`));

  async function judgeClaim(claim, settings = {}) {
    const tester = await createTester({
      rpcUrl: chain.url,
      allowHosts: ["127.0.0.1"],
      settings: {
        compilersDir,
        compilerUrl: `${server.url}/solc`,
        ipfsGateway: `${server.url}/ipfs`,
        swarmGateway: `${server.url}/swarm`,
        ...settings,
      },
    });
    return tester.judge({ claimer: author.address, ...claim }).finally(tester.close);
  }

  async function create(data) {
    const { contractAddress, hash } = await chain.mined(author.sendTransaction({ data }));
    return { address: contractAddress.toLowerCase(), hash };
  }

  return {
    chain,
    author,
    files,
    server,
    judgeClaim,
    judge: (options, settings) => judgeClaim({ config: { validator: "source", options } }, settings),
    create,
    /** Deploys any code, from a constructor that only returns it. */
    plant: (code) => create(`0x61${(code.length / 2 - 1).toString(16).padStart(4, "0")}80600a5f395ff3${code.slice(2)}`),
    stop: () => Promise.all([chain.stop(), server.stop()]),
  };
}
