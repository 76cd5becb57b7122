import type { Binding } from "../../chain/kind.js";
import { decimalOf, numberAt, wordAt } from "../../chain/words.js";
import { describeConfig } from "../../configs/describe.js";
import type { InstanceInfo, ListedInstance, Page } from "../../sdk/client/api-types.js";
import { excerpt } from "../../sdk/excerpt.js";
import { listBindings } from "../../store/bindings.js";
import { createManagerReader } from "../manager-reader.js";
import { numberIn, pageOf, type PageQuery, PAGING, toPage } from "../paging.js";
import { Refusal } from "../problem.js";
import { remember } from "../remember.js";
import { INPUT } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, FLAG, HASH, ID, object, oneOf, orNull, TEXT, WHOLE } from "../schemas.js";

const INSTANCE = {
  validationId: ID,
  organization: ID,
  configHash: HASH,
  served: FLAG,
  title: orNull(TEXT),
  validator: orNull(TEXT),
  description: orNull(TEXT),
  input: orNull(INPUT),
};
const CHALLENGE = object({
  state: oneOf("upcoming", "active", "full", "closing", "over", "ended"),
  token: ADDRESS,
  symbol: orNull(TEXT),
  decimals: orNull(WHOLE),
  reward: TEXT,
  places: WHOLE,
  claimed: WHOLE,
  startTime: WHOLE,
  endTime: WHOLE,
});

const MOST_WORDED = 5000;
const MAX_DESCRIPTION = 8000;

type Wording = Pick<ListedInstance, "title" | "validator" | "description" | "input">;
type Bound = Pick<Binding, "validationId" | "organization" | "configHash">;
type Filter = Partial<Pick<Binding, "organization" | "configHash">>;

const routes: Routes = (context) => {
  const { db, oracle, rights, validators, configOf } = context;
  const { readChallenge, readName } = createManagerReader(context);

  // A page may name more configs than can be kept parsed, and their wording is far smaller.
  const worded = new Map<string, Wording>();

  /** Only a config's own organization makes its description public, by binding an instance to it. */
  async function wordingOf(organization: string, configHash: string): Promise<Wording> {
    const key = `${organization} ${configHash}`;
    const known = worded.get(key);
    if (known) return known;
    const config = await configOf(organization, configHash);
    if (!config) return { title: null, validator: null, description: null, input: null };
    const { title = null, rule, input } = config;
    const description = excerpt(describeConfig(config, validators), MAX_DESCRIPTION);
    const wording = { title, validator: rule.validator, description, input };
    if (worded.size >= MOST_WORDED) worded.clear();
    worded.set(key, wording);
    return wording;
  }

  async function viewOf({ validationId, organization, configHash }: Bound): Promise<ListedInstance> {
    const served = rights.serves(organization);
    return { validationId, organization, configHash, served, ...(await wordingOf(organization, configHash)) };
  }

  const readInstance = remember(1000, async (validationId) => {
    const instance = await oracle.read("getInstance", [validationId]);
    if (numberAt(instance, 0) === 0) throw new Refusal(404, `The oracle contract has no instance ${validationId}.`);
    const bound = {
      validationId,
      configHash: `0x${wordAt(instance, 0)}`,
      organization: decimalOf(`0x${wordAt(instance, 1)}`),
    };
    const [challenge, organizationName] = await Promise.all([
      readChallenge(validationId),
      readName(bound.organization),
    ]);
    return { bound, challenge, organizationName };
  });

  return [
    {
      name: "listInstances",
      method: "get",
      path: "/v1/instances",
      summary: "The instances that this node has seen, those bound last coming first.",
      access: "public",
      cost: 5,
      query: { organization: ID, configHash: HASH, ...PAGING },
      reply: pageOf(object(INSTANCE)),
      async handle({
        query: { cursor, limit, ...filter },
      }: Call<never, Filter & PageQuery>): Promise<Page<ListedInstance>> {
        const rows = await listBindings(db, filter, [numberIn(cursor), numberIn(cursor, 0, 1)], limit + 1);
        const { items, next } = toPage(rows, limit, ({ blockNumber, logIndex }) => `${blockNumber}.${logIndex}`);
        return { items: await Promise.all(items.map(viewOf)), next };
      },
    },
    {
      name: "getInstance",
      method: "get",
      path: "/v1/instances/{validationId}",
      summary: "An instance as the chain has it now: its rule in plain words, its input and its challenge.",
      access: "public",
      cost: 5,
      reply: object({ ...INSTANCE, organizationName: orNull(TEXT), challenge: orNull(CHALLENGE) }),
      async handle({ param }): Promise<InstanceInfo> {
        const { bound, ...fromManager } = await readInstance(param("validationId"));
        return { ...(await viewOf(bound)), ...fromManager };
      },
    },
  ];
};

export default routes;
