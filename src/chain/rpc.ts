import type { Logger } from "pino";
import { decodeNumber } from "./decode.js";
import { createHeadFeed } from "./heads.js";
import { createProvider, type Provider, type ProviderOptions } from "./provider.js";
import { anotherMayAnswer, combine, coolDownMs, orderToAsk, type Standing } from "./standing.js";
import { type Caller, type Rpc, RpcError } from "./types.js";

export interface RpcOptions extends ProviderOptions {
  /** In order of preference. */
  urls: string[];
  expectChainId?: number;
  log?: Pick<Logger, "info" | "warn">;
}

interface Member extends Provider, Standing {
  /** Settles once the provider has named its chain. */
  check?: Promise<void>;
  /** Set for good on a provider of another chain. */
  wrongChain?: RpcError;
}

const DISTRUST_MS = 60_000;

export function createRpc({ urls, expectChainId, log, ...options }: RpcOptions): Rpc {
  const members = urls.map((url): Member => ({
    ...createProvider(url, options),
    failures: 0,
    failedAt: 0,
    coolsUntil: 0,
    distrustedUntil: 0,
  }));
  let chain = expectChainId;
  let confirmedChain: number | undefined;
  let closed = false;

  const usable = () => members.filter((member) => !member.wrongChain);

  function verify(member: Member): Promise<void> {
    return (member.check ??= member.call("eth_chainId", [], decodeNumber).then(
      (id) => {
        chain ??= id;
        if (id === chain) return void (confirmedChain = id);
        member.wrongChain = new RpcError("outage", `${member.host} serves chain ${id}, not chain ${chain}`);
        log?.warn({ provider: member.host, reason: member.wrongChain.message }, "a provider will not be used");
        throw member.wrongChain;
      },
      (error: RpcError) => {
        member.check = undefined;
        // Whatever it answered, it was no answer to the caller's own call.
        throw error.kind === "rate-limit" ? error : new RpcError("outage", error.message);
      },
    ));
  }

  function coolDown(member: Member, error: RpcError, startedAt: number) {
    if (closed || member.wrongChain) return;
    // Calls that were under way together count as one failure.
    if (startedAt >= member.failedAt && ++member.failures === 1) {
      log?.warn({ provider: member.host, kind: error.kind, reason: error.message }, "a provider failed");
    }
    const now = performance.now();
    const until = now + coolDownMs(member.failures, error.more.retryAfterMs);
    member.coolsUntil = startedAt >= member.failedAt ? until : Math.max(until, member.coolsUntil);
    member.failedAt = now;
  }

  function restore(member: Member, startedAt: number) {
    if (member.failures === 0 || startedAt < member.failedAt) return;
    member.failures = member.coolsUntil = 0;
    log?.info({ provider: member.host }, "a provider answers again");
  }

  async function failOver<Result>(task: (provider: Caller) => Promise<Result>, sending = false): Promise<Result> {
    const errors: RpcError[] = [];
    const lagging: [Member, RpcError, number][] = [];
    for (const member of orderToAsk(usable(), performance.now())) {
      const startedAt = performance.now();
      // One call finds out whether it has recovered; the rest need not wait for its time-out too.
      if (member.failures > 0) member.coolsUntil = Math.max(member.coolsUntil, startedAt + options.timeoutMs);
      try {
        await verify(member);
        const result = await task(member);
        restore(member, startedAt);
        // Only now is it plain that they are behind, and not that the block is yet to come.
        for (const behind of lagging) coolDown(...behind);
        return result;
      } catch (error) {
        if (!(error instanceof RpcError)) throw error;
        if (error.kind === "outage" || error.kind === "rate-limit") coolDown(member, error, startedAt);
        else if (error.kind === "lag") lagging.push([member, error, startedAt]);
        else restore(member, startedAt);
        if (!anotherMayAnswer(error.kind)) throw error;
        errors.push(error);
      }
    }
    throw combine(errors.length > 0 ? errors : members.flatMap((member) => member.wrongChain ?? []), sending);
  }

  async function chainId(): Promise<number> {
    while (confirmedChain === undefined) await failOver(() => Promise.resolve());
    return confirmedChain;
  }

  // The preferred provider names the chain, however fast a WebSocket further down the list is.
  const heads = createHeadFeed(members, (member) => chainId().then(() => verify(member as Member)));

  return {
    call: (method, params, decode) =>
      failOver((provider) => provider.call(method, params, decode), method === "eth_sendRawTransaction"),
    onOneProvider: (task) => failOver(task),
    chainId,
    distrust(reason) {
      const [preferred, next] = orderToAsk(usable(), performance.now());
      if (preferred === undefined) return;
      preferred.distrustedUntil = performance.now() + DISTRUST_MS;
      if (next) log?.warn({ provider: preferred.host, reason }, "a provider is put last for a while");
    },
    onHead: (listener) => heads.listen(listener),
    get announcesHeads() {
      return heads.live;
    },
    async close() {
      closed = true;
      heads.stop();
      await Promise.all(members.map((member) => member.close()));
    },
  };
}
