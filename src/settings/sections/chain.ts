import { address, duration, integer, list, optional, pairs, url, withDefault } from "../setting.js";

const provider = url("http", "https", "ws", "wss");

export const chainSettings = {
  rpcUrl: withDefault(list(provider), "", "The chain's providers, HTTP or WebSocket, in order of preference."),
  rpcTimeout: withDefault(duration, "8s", "How long a provider may take before the next is asked."),
  chainId: optional(integer(1, Number.MAX_SAFE_INTEGER), "Refuse to start on any other chain."),
  address: optional(address, "The oracle contract."),
  functionsRouter: optional(address, "The Functions router. Without it, Functions requests are not served."),
  confirmations: optional(integer(0, 100_000), "Blocks to wait before judging. The default suits the chain."),
  finalityBlocks: optional(
    integer(1, 100_000),
    "How deep a sent transaction is followed, to be sent again after a reorg. The default suits the chain.",
  ),
  pollInterval: optional(duration, "How often to look for requests. By default, a little more than once a block."),
  maxLogRange: withDefault(integer(1, 10_000_000), "5000", "The most blocks in one eth_getLogs call."),
  otherChains: withDefault(pairs(provider), "", "Other chains that validators may read, as NAME=URL."),
};
