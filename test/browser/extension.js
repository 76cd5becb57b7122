function announce({ eip6963 }) {
  const listeners = [];
  const provider = {
    async request(call) {
      const { result, error, emit } = await window.askWallet(call);
      if (emit) window.walletEmits(emit);
      if (error) throw error;
      return result;
    },
    on: (event, listener) => listeners.push({ event, listener }),
  };
  window.walletEmits = (name) => listeners.forEach(({ event, listener }) => event === name && listener());
  if (!eip6963) return void (window.ethereum = provider);
  const icon = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>";
  const detail = { info: { uuid: "1", rdns: "test.extension", name: "Extension", icon }, provider };
  addEventListener("eip6963:requestProvider", () =>
    dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail })),
  );
}

/** A wallet extension, as EIP-1193 has it, for an account that the dev chain signs for. A test may change its fields. */
export function createExtension(provider, { account, chainId = 31_337, eip6963 = true }) {
  const wallet = { account, chainId, allowed: false, declines: false };

  async function answer({ method, params = [] }) {
    if (wallet.declines && /requestAccounts|sendTransaction|sign/.test(method)) {
      return { error: { code: 4001, message: "User rejected the request." } };
    }
    if (method === "eth_requestAccounts") wallet.allowed = true;
    if (/^eth_(requestA|a)ccounts$/.test(method)) return { result: wallet.allowed ? [wallet.account] : [] };
    if (method === "eth_chainId") return { result: `0x${wallet.chainId.toString(16)}` };
    if (method === "wallet_switchEthereumChain") {
      wallet.chainId = Number(params[0].chainId);
      return { result: null, emit: "chainChanged" };
    }
    const [reply] = await provider._send({ jsonrpc: "2.0", id: 1, method, params });
    return reply;
  }

  wallet.install = async (page) => {
    await page.exposeFunction("askWallet", answer);
    await page.addInitScript(announce, { eip6963 });
  };
  return wallet;
}
