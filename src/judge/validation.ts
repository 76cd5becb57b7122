import type { ChainReaders } from "../chain/reader.js";
import type { ValidationDetails } from "../chain/validations.js";
import type { Config, Secrets } from "../configs/config.js";
import type { ChainReader } from "../sdk/chain-reader.js";
import { error, fail, type Verdict } from "../sdk/verdict.js";
import type { Host } from "./host.js";
import type { Attempt, KindJudge } from "./kind-judge.js";

/** Finds a config, from the folder or registered, with the secrets that it names. */
export type FindConfig = (hash: string) => Promise<{ config: Config; secrets: Secrets } | undefined>;

interface Dependencies {
  host: Host;
  findConfig: FindConfig;
  readers: ChainReaders;
  oracle: { address: string; chainId: number };
}

const OUTSIDE = {
  before: "the request was made before the challenge began",
  after: "the request was made after the challenge ended",
};

const withoutValidator = (verdict: Verdict): Attempt => ({ verdict, validator: "none", readChain: true });

export function createValidationJudge({ host, findConfig, readers, oracle }: Dependencies): KindJudge {
  return {
    refuse({ details }) {
      if (details === null) return undefined;
      const { outsidePeriod } = JSON.parse(details) as ValidationDetails;
      return outsidePeriod && withoutValidator(fail(OUTSIDE[outsidePeriod]));
    },

    async attempt(request, signal) {
      const { claimer, requestId, sequence, input, configHash, lane } = request;
      const found = await findConfig(configHash ?? "");
      if (!found) return withoutValidator(error(`the config ${configHash} is not registered with this oracle`));
      const { config, secrets } = found;
      if (config.organization !== lane) {
        const reason = `the config is organization ${config.organization}'s, but the instance is organization ${lane}'s`;
        return withoutValidator(error(reason, {}, { retry: false }));
      }

      let readChain = false;
      const reader = readers.at({
        number: request.blockNumber,
        hash: request.blockHash,
        timestamp: request.requestedAt,
      });
      const chain = new Proxy(reader, {
        get(_, name: keyof ChainReader) {
          readChain = true;
          return Reflect.get(reader, name);
        },
      });
      const validationId = BigInt(request.validationId ?? 0);
      const claim = { claimer, validationId, requestId, sequence, chainId: oracle.chainId, oracle: oracle.address };
      const verdict = await host.attempt({ config, claim, input, secrets, chain, signal });
      return { verdict, validator: config.rule.validator, readChain };
    },
  };
}
