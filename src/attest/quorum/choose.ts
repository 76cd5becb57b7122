interface Supporter<Item> {
  signer: string;
  agreed: Item[];
}

/** The results that at least `needed` different signers agree to. */
export function supported<Item>(results: Item[], supports: Supporter<Item>[], needed: number): Item[] {
  const signers = new Map(results.map((result) => [result, new Set<string>()]));
  for (const { signer, agreed } of supports) for (const result of agreed) signers.get(result)?.add(signer);
  return results.filter((result) => (signers.get(result)?.size ?? 0) >= needed);
}

/**
 * `needed` different signers, and the results that they all agree to. It is greedy, but never comes away empty while
 * any result has enough support.
 */
export function chooseGroup<Item, Support extends Supporter<Item>>(
  results: Item[],
  supports: Support[],
  needed: number,
) {
  const [first] = supported(results, supports, needed);
  if (first === undefined) return undefined;
  let candidates = supports.filter(({ agreed }) => agreed.includes(first));
  let list = results;
  const group: Support[] = [];
  while (group.length < needed) {
    const kept = new Set(list);
    const options = candidates.map((support) => ({
      support,
      shared: support.agreed.filter((result) => kept.has(result)),
    }));
    const { support, shared } = options.reduce((best, other) =>
      other.shared.length > best.shared.length ? other : best,
    );
    group.push(support);
    list = shared;
    candidates = candidates.filter(({ signer }) => signer !== support.signer);
  }
  return { group, list };
}

/** How many signers that are `live` have their turn before `own`, for the requests of a block. */
export function turnsBefore(
  signers: string[],
  own: string,
  blockNumber: number,
  live: (signer: string) => boolean,
): number {
  const sorted = signers.toSorted();
  const first = blockNumber % sorted.length;
  const order = [...sorted.slice(first), ...sorted.slice(0, first)];
  return order.slice(0, order.indexOf(own)).filter(live).length;
}
