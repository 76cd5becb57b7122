import type { Eip1193Provider } from "ethers";
import { useEffect, useState } from "react";

export interface InjectedProvider extends Eip1193Provider {
  on?(event: string, listener: () => void): void;
  removeListener?(event: string, listener: () => void): void;
}

export interface BrowserWallet {
  id: string;
  name: string;
  icon?: string;
  provider: InjectedProvider;
}

type Announcement = CustomEvent<{ info: { rdns: string; name: string; icon: string }; provider: InjectedProvider }>;

const injected = (window as { ethereum?: InjectedProvider }).ethereum;
const UNANNOUNCED: BrowserWallet[] = injected ? [{ id: "injected", name: "Browser wallet", provider: injected }] : [];

/** The wallets that announce themselves (EIP-6963), or else the one at `window.ethereum`. */
export function useBrowserWallets(): BrowserWallet[] {
  const [announced, setAnnounced] = useState<BrowserWallet[]>([]);
  useEffect(() => {
    const add = (event: Event) => {
      const { info, provider } = (event as Announcement).detail;
      const wallet = { id: info.rdns, name: info.name, icon: info.icon, provider };
      setAnnounced((known) => (known.some(({ id }) => id === wallet.id) ? known : [...known, wallet]));
    };
    addEventListener("eip6963:announceProvider", add);
    dispatchEvent(new Event("eip6963:requestProvider"));
    return () => removeEventListener("eip6963:announceProvider", add);
  }, []);
  return announced.length > 0 ? announced : UNANNOUNCED;
}
