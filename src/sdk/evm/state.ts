import { SimpleStateManager } from "@ethereumjs/statemanager";
import { Account, type Address, bytesToHex, hexToBytes, type PrefixedHexString, unpadBytes } from "@ethereumjs/util";
import { keccak256 } from "ethers/crypto";

export interface KnownAccount {
  code: string;
  balance: bigint;
  nonce: number;
}

/** The part of the chain that has been read so far. A slot's key is ADDRESS:SLOT. */
export interface KnownState {
  accounts: Map<string, KnownAccount>;
  slots: Map<string, string>;
}

/** The keys that a run asked for and that were not known. They read as empty. */
export interface Missing {
  accounts: Set<string>;
  slots: Set<string>;
}

const bytesOf = (hex: string) => hexToBytes(hex as PrefixedHexString);

/** What one call has written, over what is known of the chain. */
export class CallState extends SimpleStateManager {
  /** Code is decoded and hashed once, however often hostile code asks for it. */
  private readonly decoded = new Map<string, { code: Uint8Array; hash: Uint8Array }>();

  constructor(
    private readonly known: KnownState,
    private readonly missing: Missing,
  ) {
    super();
  }

  override async getAccount(address: Address): Promise<Account | undefined> {
    if (this.topAccountStack().has(address.toString())) return super.getAccount(address);
    const found = this.read(address);
    if (!found) return undefined;
    const account = new Account(BigInt(found.nonce), found.balance, undefined, found.hash);
    return account.isEmpty() ? undefined : account;
  }

  override async getCode(address: Address): Promise<Uint8Array> {
    if (this.topCodeStack().has(address.toString())) return super.getCode(address);
    return this.read(address)?.code ?? new Uint8Array();
  }

  override async getStorage(address: Address, slot: Uint8Array): Promise<Uint8Array> {
    const owner = address.toString();
    // A contract that this call created has no storage on chain.
    const isLocal = this.topStorageStack().has(`${owner}_${bytesToHex(slot)}`) || !this.read(address)?.code.length;
    if (isLocal) return super.getStorage(address, slot);
    const key = `${owner}:${bytesToHex(slot)}`;
    const value = this.known.slots.get(key);
    if (value === undefined) this.missing.slots.add(key);
    return unpadBytes(bytesOf(value ?? "0x"));
  }

  private read(address: Address) {
    const key = address.toString();
    const account = this.known.accounts.get(key);
    if (!account) return void this.missing.accounts.add(key);
    const decoded = this.decoded.get(key) ?? { code: bytesOf(account.code), hash: bytesOf(keccak256(account.code)) };
    this.decoded.set(key, decoded);
    return { balance: account.balance, nonce: account.nonce, ...decoded };
  }
}
