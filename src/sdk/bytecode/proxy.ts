import type { ChainReader } from "../chain-reader.js";

export interface Proxy {
  kind: "eip1167" | "eip1967" | "eip7702";
  /** Null for EIP-1967 when only the code is known, or when the beacon gives none. */
  implementation: string | null;
  /** Only for an EIP-1967 proxy that asks a beacon. */
  beacon?: string;
}

const IMPLEMENTATION_SLOT = "360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";
const BEACON_SLOT = "a3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50";
const IMPLEMENTATION_CALL = "0x5c60da1b";
/** A UUPS implementation holds the slot and a DELEGATECALL too, and is told from its proxy by `proxiableUUID()`. */
const PROXIABLE_UUID = "0x52d1902d";

/** The proxy that this lower-case code is, as far as code alone can show. */
export function proxyInCode(code: string, opcodes: string[], selectors: string[]): Proxy | null {
  if (/^0xef0100[0-9a-f]{40}$/.test(code)) return { kind: "eip7702", implementation: `0x${code.slice(8)}` };
  const cloned = clonedAddress(code);
  if (cloned) return { kind: "eip1167", implementation: cloned };
  const delegates = opcodes.includes("DELEGATECALL") && !selectors.includes(PROXIABLE_UUID);
  const namesSlot = code.includes(IMPLEMENTATION_SLOT) || code.includes(BEACON_SLOT);
  return delegates && namesSlot ? { kind: "eip1967", implementation: null } : null;
}

/** The EIP lets an address's leading zero bytes be left out, which moves the jump. Arguments may follow the code. */
function clonedAddress(code: string): string | undefined {
  const width = parseInt(code.slice(20, 22), 16) - 0x5f;
  if (!(width >= 1 && width <= 20)) return undefined;
  const address = code.slice(22, 22 + 2 * width);
  const hex = (byte: number) => byte.toString(16);
  const clone = `0x363d3d373d3d3d363d${hex(0x5f + width)}${address}5af43d82803e903d9160${hex(23 + width)}57fd5bf3`;
  return code.startsWith(clone) ? `0x${address.padStart(40, "0")}` : undefined;
}

/** The EIP-1967 proxy that an account's storage makes it. */
export async function proxyInStorage(chain: ChainReader, address: string): Promise<Proxy | null> {
  const read = async (slot: string) => addressIn(await chain.getStorage(address, `0x${slot}`));
  const [implementation, beacon] = await Promise.all([read(IMPLEMENTATION_SLOT), read(BEACON_SLOT)]);
  if (implementation) return { kind: "eip1967", implementation };
  if (!beacon) return null;
  const { reverted, data } = await chain.call({ from: address, to: beacon, data: IMPLEMENTATION_CALL });
  return { kind: "eip1967", implementation: reverted || data.length !== 66 ? null : addressIn(data), beacon };
}

function addressIn(word: string): string | null {
  const digits = word.slice(2).padStart(40, "0").slice(-40);
  return /^0+$/.test(digits) ? null : `0x${digits}`;
}
