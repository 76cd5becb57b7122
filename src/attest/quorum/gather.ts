import type { RequestKind } from "../../chain/kind.js";
import type { JudgedRequest } from "../../store/results.js";
import type { Gather, Gathered } from "../gather.js";
import { chooseGroup, supported, turnsBefore } from "./choose.js";
import type { QuorumContext } from "./context.js";
import { createPeer, type Sealed, sealProposal, type Support } from "./peer.js";

type Supports = Support<JudgedRequest>[];

/** Once most of a list has its support, the other peers are given this long to add to it. */
const GRACE_MS = 200;
const DOUBT_MS = 60_000;

/** A result that lacks support is offered again after a quarter of its age: soon for a peer that is a step behind. */
const retryWaitMs = (ageMs: number) => Math.min(Math.max(ageMs / 4, 100), 30_000);

/** Results that are due within the same tenth of a second come round together. */
function postpone(requests: JudgedRequest[], dueOf: (request: JudgedRequest) => number): Gathered["postponed"] {
  const groups = new Map<number, JudgedRequest[]>();
  for (const request of requests) {
    const dueMs = Math.ceil(dueOf(request) / 100) * 100;
    groups.set(dueMs, [...(groups.get(dueMs) ?? []), request]);
  }
  return Array.from(groups, ([dueMs, requests]) => ({ dueMs, requests }));
}

/** Takes turns with the other signers' nodes, and gets their signatures when it is ours. */
export function gatherFromPeers(context: QuorumContext, urls: string[]): Gather {
  const { key, turnMs } = context;
  const peers = urls.map((url) => createPeer(context, url));
  const trusted = (supports: Supports) => supports.filter(({ peer }) => peer.doubtedUntil < Date.now());
  const isLive = (signer: string) => peers.some(({ silent, address = signer }) => !silent && address === signer);

  /** Asks every peer, and stops waiting as soon as more replies are unlikely to add much. */
  function canvass(proposal: Sealed<JudgedRequest>, needed: number): Promise<Supports> {
    const { results } = proposal;
    const answering = peers.filter(({ silent }) => !silent);
    const awaited = new Set(answering.length >= needed ? answering : peers);
    const supports: Supports = [];
    return new Promise((resolve) => {
      const finish = () => resolve([...supports]);
      for (const peer of peers) {
        void peer.ask(proposal).then((support) => {
          if (support) supports.push(support);
          awaited.delete(peer);
          const covered = supported(results, trusted(supports), needed).length;
          if (awaited.size === 0 || covered === results.length) finish();
          else if (covered * 2 >= results.length) setTimeout(finish, GRACE_MS);
        });
      }
    });
  }

  /** Each signature must be over the very same list, so a peer that agreed to more is asked once again. */
  async function align(kind: RequestKind, list: JudgedRequest[], group: Supports): Promise<Supports | undefined> {
    const fits = (support: Supports[number] | undefined) => support?.agreed.length === list.length;
    if (group.every(fits)) return group;
    const proposal = await sealProposal(context, kind, list);
    const again = async (support: Supports[number]) => {
      const next = fits(support) ? support : await support.peer.ask(proposal);
      if (next && fits(next) && next.signer === support.signer) return [next];
      support.peer.doubtedUntil = Date.now() + DOUBT_MS;
      return [];
    };
    const aligned = (await Promise.all(group.map(again))).flat();
    return aligned.length === group.length ? aligned : undefined;
  }

  async function collect(kind: RequestKind, requests: JudgedRequest[], needed: number) {
    if (needed === 0) return { list: requests, group: [], lacking: [] };
    const supports = await canvass(await sealProposal(context, kind, requests), needed);
    const chosen = chooseGroup(requests, trusted(supports), needed) ?? chooseGroup(requests, supports, needed);
    const group = chosen && (await align(kind, chosen.list, chosen.group));
    if (!chosen || !group) return { list: [], group: [], lacking: requests };
    const enough = new Set(supported(requests, supports, needed));
    return { list: chosen.list, group, lacking: requests.filter((request) => !enough.has(request)) };
  }

  return async (kind, requests, { addresses, threshold }) => {
    const now = Date.now();
    const turnOf = ({ blockNumber, judgedMs }: JudgedRequest) =>
      Math.min(judgedMs ?? 0, now) + turnMs * turnsBefore(addresses, key.address, blockNumber, isLive);
    const ours = requests.filter((request) => turnOf(request) <= now);
    const postponed = postpone(
      requests.filter((request) => turnOf(request) > now),
      turnOf,
    );
    if (ours.length === 0) return { signed: [], signatures: [], postponed };

    const { list, group, lacking } = await collect(kind, ours, threshold - 1);
    const retryMs = Date.now();
    postponed.push(...postpone(lacking, ({ judgedMs }) => retryMs + retryWaitMs(retryMs - (judgedMs ?? 0))));
    if (list.length === 0) return { signed: [], signatures: [], postponed };

    const own = { signer: key.address, signature: await key.sign(kind.signable(list)) };
    const ascending = [own, ...group].sort((a, b) => (a.signer < b.signer ? -1 : 1));
    return { signed: list, signatures: ascending.map(({ signature }) => signature), postponed };
  };
}
