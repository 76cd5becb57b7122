import { decimalOf } from "../../chain/words.js";
import type { ServiceInfo, ValidatorInfo } from "../../sdk/client/api-types.js";
import { VALIDATOR_UID } from "../../sdk/client/oracle.js";
import { VERSION } from "../../version.js";
import { onePage, pageOf } from "../paging.js";
import { remember } from "../remember.js";
import type { Routes } from "../route.js";
import { ADDRESS, FLAG, HASH, ID, listOf, object, oneOf, orNull, TEXT, WHOLE } from "../schemas.js";

const INFO = object(
  {
    version: TEXT,
    chainId: WHOLE,
    chainName: TEXT,
    explorer: orNull(TEXT),
    oracle: ADDRESS,
    manager: ADDRESS,
    organizationManager: ADDRESS,
    validatorUID: HASH,
    functionsRouter: orNull(ADDRESS),
    signer: ADDRESS,
    signers: listOf(ADDRESS),
    threshold: WHOLE,
    fee: TEXT,
    organizations: { anyOf: [oneOf("all"), listOf(ID)] },
    storesSecrets: FLAG,
    operatorTokenRequired: FLAG,
  },
  { devWallet: object({ rpcUrl: TEXT, accounts: listOf(object({ label: TEXT, privateKey: TEXT })) }) },
);

const routes: Routes = ({ oracle, chain, kinds, keys, signerSet, terms, settings, rights, validators, devWallet }) => {
  const readFee = remember(2000, async () => decimalOf(await oracle.read("fee")));
  return [
    {
      name: "getInfo",
      method: "get",
      path: "/v1/info",
      summary: "The chain, the contracts and the terms of this node.",
      access: "public",
      reply: INFO,
      async handle(): Promise<ServiceInfo> {
        const [fee, organizationManager] = await Promise.all([readFee(), rights.organizationManager()]);
        const { addresses: signers, threshold } = signerSet.current();
        return {
          version: VERSION,
          chainId: oracle.chainId,
          chainName: chain.name,
          explorer: chain.explorer ?? null,
          oracle: oracle.address,
          manager: oracle.manager,
          organizationManager,
          validatorUID: VALIDATOR_UID,
          functionsRouter: kinds.get("functions")?.address ?? null,
          signer: keys.signer.address,
          signers,
          threshold,
          fee,
          organizations: terms.organizations,
          storesSecrets: settings.secretsKey !== undefined,
          operatorTokenRequired: settings.operatorToken !== undefined,
          devWallet,
        };
      },
    },
    {
      name: "listValidators",
      method: "get",
      path: "/v1/validators",
      summary: "The validators that this node has, each with the schema of its options and a config to start from.",
      access: "public",
      cost: 10,
      reply: pageOf(object({ name: TEXT, description: TEXT, schema: { type: "object" }, starter: orNull(TEXT) })),
      handle: () =>
        onePage<ValidatorInfo>(
          Array.from(validators.values(), ({ name, description, options, starter = null }) => ({
            name,
            description,
            schema: options,
            starter,
          })),
        ),
    },
  ];
};

export default routes;
