export interface ChainDefaults {
  name: string;
  /** Blocks to wait before judging. */
  confirmations: number;
  /** The depth beyond which we expect no reorg. */
  finalityBlocks: number;
  blockTimeMs: number;
  /** The least tip, in wei, that the chain's pools take. */
  minTip: bigint;
  /** Gas is not counted as on Ethereum, or may not be, so a computed limit is not enough. */
  estimateGas: boolean;
  dev: boolean;
  maxTransactionGas: number;
  explorer?: string;
}

const GWEI = 10n ** 9n;

/** The cap of EIP-7825. It is within the limit of every chain below that does not state its own. */
const TRANSACTION_GAS_CAP = 2 ** 24;

const STANDARD = { minTip: 1n, estimateGas: false, dev: false, maxTransactionGas: TRANSACTION_GAS_CAP };

const family = (blockTimeMs: number, confirmations: number, finalityBlocks: number, more?: Partial<ChainDefaults>) => ({
  ...STANDARD,
  blockTimeMs,
  confirmations,
  finalityBlocks,
  ...more,
});

const ETHEREUM = family(12_000, 2, 96);
const OP_STACK = family(2000, 2, 600);
const ARBITRUM = family(250, 4, 4800, { minTip: 0n, estimateGas: true });
const POLYGON = family(2000, 5, 256, { minTip: 25n * GWEI });
const BNB = family(450, 5, 256, { minTip: GWEI / 10n });
const AVALANCHE = family(1500, 0, 32, { maxTransactionGas: 8_000_000 });
const GNOSIS = family(5000, 3, 64, { maxTransactionGas: 15_000_000 });
const LINEA = family(2000, 2, 600, { estimateGas: true });
const SCROLL = family(1000, 3, 1200, { maxTransactionGas: 8_000_000 });
const ZKSYNC = family(1000, 2, 1200, { minTip: 0n, estimateGas: true });
const DEV = family(1000, 0, 64, { dev: true });
const UNKNOWN = family(2000, 12, 256, { estimateGas: true, maxTransactionGas: 8_000_000 });

const CHAINS: Record<number, [name: string, family: typeof UNKNOWN, explorer?: string]> = {
  1: ["Ethereum", ETHEREUM, "etherscan.io"],
  11155111: ["Sepolia", ETHEREUM, "sepolia.etherscan.io"],
  560048: ["Hoodi", ETHEREUM, "hoodi.etherscan.io"],
  8453: ["Base", OP_STACK, "basescan.org"],
  84532: ["Base Sepolia", OP_STACK, "sepolia.basescan.org"],
  10: ["OP Mainnet", OP_STACK, "optimistic.etherscan.io"],
  11155420: ["OP Sepolia", OP_STACK, "sepolia-optimism.etherscan.io"],
  42161: ["Arbitrum One", ARBITRUM, "arbiscan.io"],
  421614: ["Arbitrum Sepolia", ARBITRUM, "sepolia.arbiscan.io"],
  137: ["Polygon", POLYGON, "polygonscan.com"],
  80002: ["Polygon Amoy", POLYGON, "amoy.polygonscan.com"],
  56: ["BNB Smart Chain", BNB, "bscscan.com"],
  97: ["BNB Smart Chain Testnet", BNB, "testnet.bscscan.com"],
  43114: ["Avalanche", AVALANCHE, "snowtrace.io"],
  43113: ["Avalanche Fuji", AVALANCHE, "testnet.snowtrace.io"],
  100: ["Gnosis", GNOSIS, "gnosisscan.io"],
  10200: ["Gnosis Chiado", GNOSIS, "gnosis-chiado.blockscout.com"],
  59144: ["Linea", LINEA, "lineascan.build"],
  59141: ["Linea Sepolia", LINEA, "sepolia.lineascan.build"],
  534352: ["Scroll", SCROLL, "scrollscan.com"],
  534351: ["Scroll Sepolia", SCROLL, "sepolia.scrollscan.com"],
  324: ["ZKsync Era", ZKSYNC, "explorer.zksync.io"],
  300: ["ZKsync Sepolia", ZKSYNC, "sepolia.explorer.zksync.io"],
  31337: ["dev chain", DEV],
  1337: ["dev chain", DEV],
};

/** What suits a chain where the operator sets nothing. An unknown chain gets cautious values. */
export function defaultsFor(chainId: number): ChainDefaults {
  const [name, values, explorer] = CHAINS[chainId] ?? [`chain ${chainId}`, UNKNOWN];
  return { ...values, name, ...(explorer && { explorer: `https://${explorer}` }) };
}
