// The toolkit's local testnet, with two changes in its favour: it polls often, and simulates one node, not four.
import { createRequire } from "node:module";
import { loadSimulator } from "#src/sandbox/simulator.js";
import { loadSettings } from "#src/settings/load.js";
import { startServer } from "../../test/support/server.js";

const POLL_MS = 50;
const toolkit = (file) => createRequire(import.meta.url)(`@chainlink/functions-toolkit/dist/${file}.js`);

process.once("disconnect", () => process.exit());
// This puts Deno where the toolkit looks for it.
loadSimulator(loadSettings({ env: {} }));
toolkit("simulationConfig").numberOfSimulatedNodeExecutions = 1;

// The toolkit must be told its port, so a free one is found first.
const placeholder = await startServer();
await placeholder.stop();
const port = Number(new URL(placeholder.url).port);

const options = { logging: { quiet: true } };
const testnet = await toolkit("localFunctionsTestnet").startLocalFunctionsTestnet(undefined, options, port);
testnet.functionsMockCoordinatorContract.provider.pollingInterval = POLL_MS;
process.send({
  url: `http://localhost:${port}`,
  privateKey: testnet.adminWallet.privateKey,
  router: testnet.functionsRouterContract.address,
  link: testnet.linkTokenContract.address,
  donId: testnet.donId,
});
