import { hashMessage } from "ethers";
import { messageOf, UsageError } from "../../errors.js";
import { type Api, ApiError, createApi, type MessageSigner } from "../../sdk/client/api.js";
import { baseOf } from "../../sdk/client/api-transport.js";
import { loadChainSettings, loadKeyOf } from "../on-chain/connect.js";
import type { NodeFlags, OrganizationFlags } from "./flags.js";

const itemsOf = (text: string) => text.split(",").flatMap((item) => item.trim() || []);

export function organizationOf({ organization }: OrganizationFlags): string {
  if (/^\d+$/.test(organization.trim())) return BigInt(organization).toString();
  throw new UsageError("--organization must be the organization's id, such as 0.");
}

function urlsOf(flags: NodeFlags): string[] {
  const urls = [...new Set(flags.url.flatMap(itemsOf).map(baseOf))];
  if (urls.length === 0) throw new UsageError("--url must name a service, such as https://oracle.example.com.");
  return urls;
}

async function loadSigner(): Promise<MessageSigner> {
  const key = await loadKeyOf("ORG_PRIVATE_KEY", loadChainSettings({}));
  const typedData = () => {
    throw new UsageError(
      "This key signs only typed data, so it cannot sign in. Use another admin's, or ORG_API_TOKEN.",
    );
  };
  return {
    getAddress: () => Promise.resolve(key.address),
    signMessage: (message) => key.sign({ digest: hashMessage(message), typedData }),
  };
}

/** A token is good at one node only, and is never shown to another. */
function tokensFor(urls: string[]): string[] | undefined {
  const tokens = itemsOf(process.env.ORG_API_TOKEN?.replace(/["']/g, "") ?? "");
  if (process.env.ORG_PRIVATE_KEY?.trim() || tokens.length === 0) return undefined;
  if (tokens.length === urls.length && tokens.every((token) => /^\w+$/.test(token))) return tokens;
  throw new UsageError("ORG_API_TOKEN must hold one token for each --url, in the same order, comma-separated.");
}

const isMendable = (error: unknown) =>
  error instanceof UsageError || (error instanceof ApiError && error.status >= 400 && error.status < 429);

/** Does `work` at every node as an admin. Unless all succeed, it throws an error that tells of each. */
export async function atEachNode<Value>(flags: NodeFlags, work: (api: Api) => Promise<Value>) {
  const urls = urlsOf(flags);
  const tokens = tokensFor(urls);
  const signer = tokens ? undefined : await loadSigner();
  const results = await Promise.allSettled(
    urls.map(async (url, index) => {
      if (/^http:\/\/(?!(localhost|127(\.\d+){3}|\[::1\])([:/]|$))/.test(url)) {
        console.error(`Warning: ${url} is plain HTTP, so others on the network can read what is sent.`);
      }
      const api = createApi({ url, token: tokens?.[index] });
      if (signer) await api.signIn(signer);
      // A session that cannot be ended expires by itself.
      return { url, value: await work(api).finally(() => signer && api.signOut().catch(() => {})) };
    }),
  );
  const done = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  const errors = results.flatMap((result): unknown[] => (result.status === "rejected" ? [result.reason] : []));
  if (errors.length === 0) return done;

  const messages = new Set(errors.map(messageOf));
  const report = [
    `Done at ${done.length} of ${urls.length} nodes.`,
    ...results.map(
      (result, index) => `  ${urls[index]}  ${result.status === "rejected" ? messageOf(result.reason) : "done"}`,
    ),
    "Run it again for the others: a node without it cannot agree with the rest.",
  ];
  const message = (done.length === 0 && messages.size === 1 ? [...messages] : report).join("\n");
  throw errors.every(isMendable) ? new UsageError(message) : new Error(message);
}

/** For what each node has its own of. */
export async function atOneNode<Value>(flags: NodeFlags, work: (api: Api) => Promise<Value>): Promise<Value> {
  if (urlsOf(flags).length > 1) throw new UsageError("This works on one node at a time. Give one --url.");
  const [only] = await atEachNode(flags, work);
  return only?.value as Value;
}
