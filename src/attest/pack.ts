import { reasonToHold, type Terms } from "../budget.js";
import type { RequestKind } from "../chain/kind.js";
import type { JudgedRequest } from "../store/results.js";
import type { Charges } from "../store/spending.js";

/** geth's pool refuses a transaction over 128 KB. */
const MAX_BATCH_BYTES = 120_000;
/** The transaction itself, the call's head, and the first write to the owner's fees. */
const BASE_GAS = 70_000;
const SIGNATURE_GAS = 10_000;
/** EIP-7623 makes a limit below this for each byte of calldata invalid. */
const FLOOR_GAS_A_BYTE = 40;

export const baseGas = (signatures: number): number => BASE_GAS + signatures * SIGNATURE_GAS;

export function gasOf(kind: RequestKind, request: JudgedRequest): number {
  const { gas, bytes } = kind.weigh(request);
  return Math.max(gas, bytes * FLOOR_GAS_A_BYTE);
}

export interface Packed {
  taken: JudgedRequest[];
  /** Not served, or over budget. */
  held: JudgedRequest[];
  /** There was no room for the next result. */
  full: boolean;
}

/** Chooses the results of one batch, in their order. The first always fits. */
export function pack(kind: RequestKind, due: JudgedRequest[], maxGas: number, terms: Terms, spent: Charges): Packed {
  const packed: Packed = { taken: [], held: [], full: false };
  const charged = { ...spent };
  let [gas, bytes, room] = [0, 0, maxGas];
  for (const request of due.filter((request) => request.kind === kind.name)) {
    if (kind.operatorPays && reasonToHold(terms, charged, request.lane)) {
      packed.held.push(request);
      continue;
    }
    const own = gasOf(kind, request);
    gas += own;
    bytes += kind.weigh(request).bytes;
    // Whatever was wrong with the batches that a result has been in, a smaller one is likelier to get through.
    room = Math.min(room, maxGas / 2 ** request.sends);
    if (packed.taken.length > 0 && (gas > room || bytes > MAX_BATCH_BYTES)) return { ...packed, full: true };
    packed.taken.push(request);
    charged[request.lane] = (charged[request.lane] ?? 0) + own;
  }
  return packed;
}

/** What a batch may cost each lane at worst. */
export function chargesOf(kind: RequestKind, requests: JudgedRequest[]): Charges {
  const charges: Charges = {};
  if (!kind.operatorPays) return charges;
  for (const request of requests) charges[request.lane] = (charges[request.lane] ?? 0) + gasOf(kind, request);
  return charges;
}
