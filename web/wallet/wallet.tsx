import { useSessionStorage } from "@mantine/hooks";
import { BrowserProvider, JsonRpcProvider, JsonRpcSigner, type Signer, toQuantity, Wallet as KeyWallet } from "ethers";
import { createContext, type ReactNode, use, useEffect, useMemo, useState } from "react";
import { type Client, createClient, type ServiceInfo } from "validator-oracle/client";
import { useInfo } from "../service.js";
import { type BrowserWallet, type InjectedProvider, useBrowserWallets } from "./discover.js";

export interface Wallet {
  name: string;
  /** In lower case. */
  address: string;
  chainId: number;
  signer: Signer;
  client: Client;
}

export interface WalletChoice {
  id: string;
  name: string;
  icon?: string;
  /** Of a test wallet. */
  address?: string;
  connect: () => Promise<void>;
}

interface Wallets {
  wallet: Wallet | undefined;
  choices: WalletChoice[];
  disconnect: () => void;
  switchChain: () => Promise<unknown>;
}

/** ethers would otherwise answer a repeated read from its cache, with the state before a transaction. */
const UNCACHED = { cacheTimeout: -1 };

const WalletsContext = createContext<Wallets | null>(null);
export const useWallets = () => use(WalletsContext) as Wallets;

function openTestWallets({ devWallet, chainId, oracle }: ServiceInfo): Wallet[] {
  if (!devWallet) return [];
  const provider = new JsonRpcProvider(devWallet.rpcUrl, chainId, { ...UNCACHED, staticNetwork: true });
  return devWallet.accounts.map(({ label, privateKey }) => {
    const signer = new KeyWallet(privateKey, provider);
    return {
      name: label,
      address: signer.address.toLowerCase(),
      chainId,
      signer,
      client: createClient({ runner: signer, oracle }),
    };
  });
}

async function openBrowserWallet({ name, provider }: BrowserWallet, oracle: string): Promise<Wallet | undefined> {
  const [address] = (await provider.request({ method: "eth_accounts" })) as string[];
  if (!address) return undefined;
  const chainId = Number(await provider.request({ method: "eth_chainId" }));
  const signer = new JsonRpcSigner(new BrowserProvider(provider, chainId, UNCACHED), address);
  return { name, address: address.toLowerCase(), chainId, signer, client: createClient({ runner: signer, oracle }) };
}

/** Follows the account and the chain, which the user may change in the wallet at any moment. */
function useFollowed(chosen: BrowserWallet | undefined, oracle: string, connections: number): Wallet | undefined {
  const [opened, setOpened] = useState<{ provider: InjectedProvider; wallet: Wallet | undefined }>();
  useEffect(() => {
    if (!chosen) return;
    const { provider } = chosen;
    let latest = 0;
    const read = () => {
      const turn = ++latest;
      void openBrowserWallet(chosen, oracle)
        .catch(() => undefined)
        .then((wallet) => turn === latest && setOpened({ provider, wallet }));
    };
    const events = ["accountsChanged", "chainChanged"];
    for (const event of events) provider.on?.(event, read);
    read();
    return () => {
      latest = -1;
      for (const event of events) provider.removeListener?.(event, read);
    };
  }, [chosen, oracle, connections]);
  return opened?.provider === chosen?.provider ? opened?.wallet : undefined;
}

export function WalletProvider({ children }: { children: ReactNode }) {
  const info = useInfo();
  const [chosenId, choose] = useSessionStorage({ key: "wallet", defaultValue: "", getInitialValueInEffect: false });
  // Unlocking the wallet that was chosen before changes nothing else here.
  const [connections, setConnections] = useState(0);
  const browserWallets = useBrowserWallets();
  const testWallets = useMemo(() => openTestWallets(info), [info]);
  const chosen = browserWallets.find(({ id }) => id === chosenId);
  const followed = useFollowed(chosen, info.oracle, connections);

  const wallets: Wallets = {
    wallet: followed ?? testWallets.find(({ address }) => address === chosenId),
    choices: [
      ...testWallets.map(({ name, address }) => ({
        id: address,
        name,
        address,
        connect: () => Promise.resolve(choose(address)),
      })),
      ...browserWallets.map(({ provider, ...choice }) => ({
        ...choice,
        async connect() {
          await provider.request({ method: "eth_requestAccounts" });
          choose(choice.id);
          setConnections((count) => count + 1);
        },
      })),
    ],
    disconnect: () => choose(""),
    switchChain: async () =>
      (await chosen?.provider.request({
        method: "wallet_switchEthereumChain",
        params: [{ chainId: toQuantity(info.chainId) }],
      })) as unknown,
  };
  return <WalletsContext value={wallets}>{children}</WalletsContext>;
}
