import { hashMessage, Wallet } from "ethers";
import { signInMessage } from "#src/sdk/client/api-sign-in.js";
import { createApi } from "#src/sdk/client/index.js";
import { holdRepliesToOpenApi, refusal, signedIn, UNLIMITED } from "../support/api.js";
import { startWorld } from "../support/world.js";

let world, service, anyone, admin, approver;
let outage = false;
holdRepliesToOpenApi();

beforeAll(async () => {
  world = await startWorld();
  const provider = await world.provider(({ method }) =>
    outage && method === "eth_call" ? { http: { status: 502 } } : undefined,
  );
  service = await world.start({ ...UNLIMITED, ORACLE_RPC_URL: provider.url });
  anyone = createApi(service);
  admin = await signedIn(service, world.admins[0]);
  approver = await world.chain.deploy("test/fixtures/Answers.sol", "Approver");
});
afterAll(() => world.stop());

async function signed({ site = service.url, edit = (text) => text, signer = world.admins[0], ...changes } = {}) {
  const nonce = { ...(await anyone.call("POST", "/v1/nonces")), ...changes };
  const message = edit(signInMessage(site, world.admins[0].address, nonce));
  return { message, signature: await signer.signMessage(message) };
}
const signIn = (body) => anyone.call("POST", "/v1/session", { body });

test("a wallet signs in, and its token is worthless once it has signed out", async () => {
  const api = await signedIn(service, world.admins[0]);
  expect(await api.getSession()).toMatchObject({ address: world.admins[0].address.toLowerCase(), organization: null });
  await api.signOut();
  expect(await refusal(createApi({ ...service, token: api.session.token }).getSession())).toMatch(/^401/);
});

test("one signed message gives one session, however many send it at once", async () => {
  const body = await signed();
  const tries = await Promise.allSettled([1, 2, 3, 4].map(() => signIn(body)));
  expect(tries.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
});

test.each([
  ["for another site", { site: "https://other.example" }, /^401.*ORACLE_PUBLIC_URL/],
  ["whose domain is not its URI's", { edit: (text) => text.replace(/^\S+/, "other.example") }, /^401.*domain/],
  ["for another chain", { chainId: 1 }, /^401.*chain 1,/],
  ["with a nonce that was never given", { nonce: "0123456789abcdef" }, /^401.*nonce/],
  ["that has expired", { expiresAt: "2020-01-01T00:00:00.000Z" }, /^401.*expired/],
  ["from the future", { issuedAt: "2999-01-01T00:00:00.000Z" }, /^401.*not valid yet/],
  ["before its time", { edit: (text) => `${text}\nNot Before: 2999-01-01T00:00:00Z` }, /^401.*not valid yet/],
  ["signed by someone else", { signer: Wallet.createRandom() }, /^401.*not by/],
  ["that is not EIP-4361", { edit: () => "let me in" }, /^400.*EIP-4361/],
])("refuses a message %s", async (_, changes, wanted) => {
  expect(await refusal(signIn(await signed(changes)))).toMatch(wanted);
});

const byApproval = (contract, address) => ({
  getAddress: async () => address,
  signMessage: async (message) => (await world.chain.mined(contract.approve(hashMessage(message))), "0x"),
});

test("a contract wallet signs in only with a message that it approved", async () => {
  const api = await signedIn(service, byApproval(approver, approver.target));
  expect(api.session.address).toBe(approver.target.toLowerCase());
  const unapproved = { getAddress: async () => approver.target, signMessage: async () => "0x" };
  expect(await refusal(signedIn(service, unapproved))).toMatch(/^401/);
});

test("a contract that echoes what it is asked is no wallet", async () => {
  const identity = { getAddress: async () => `0x${"4".padStart(40, "0")}`, signMessage: async () => "0x" };
  expect(await refusal(signedIn(service, identity))).toMatch(/^401/);
});

test("an EIP-7702 account signs in with its key, or through its code", async () => {
  const account = await world.chain.wallet();
  await world.chain.rpc("anvil_setCode", account.address, `0xef0100${approver.target.slice(2)}`);
  for (const signer of [account, byApproval(approver.attach(account.address), account.address)]) {
    expect((await signedIn(service, signer)).session.address).toBe(account.address.toLowerCase());
  }
});

test("a removed admin loses their rights at once, their tokens' too", async () => {
  const deputy = await world.chain.wallet();
  const organizations = world.organizations.connect(world.admins[0]);
  await world.chain.mined(organizations.addAdmin(0, deputy));
  const session = await signedIn(service, deputy);
  const script = createApi({ ...service, token: (await session.createToken(0, { name: "ci" })).token });
  expect(await script.listSecrets(0)).toEqual({ items: [], next: null });
  await world.chain.mined(organizations.removeAdmin(0, deputy));
  expect(await refusal(session.listSecrets(0))).toMatch(/^403.*not an admin/);
  expect(await refusal(script.listSecrets(0))).toMatch(/^403.*who made this token/);
});

test("a token is for one organization, makes no other token, and can be revoked", async () => {
  await world.chain.mined(world.organizations.connect(world.admins[0]).createOrganization("Second"));
  const { id, token } = await admin.createToken(0, { name: "deploy", expiresInDays: 1 });
  const script = createApi({ ...service, token });
  expect(await refusal(script.listSecrets(2))).toMatch(/^403.*for organization 0/);
  expect(await refusal(script.createToken(0, { name: "more" }))).toMatch(/^403.*wallet/);
  expect(JSON.stringify(await admin.listTokens(0))).not.toContain(token);
  expect(await refusal(admin.revokeToken(2, id))).toMatch(/^404/);
  await admin.revokeToken(0, id);
  expect(await refusal(script.listSecrets(0))).toMatch(/^401/);
});

test("an organization that does not exist is refused", async () => {
  expect(await refusal(admin.listSecrets(99))).toMatch(/^403 There is no organization 99/);
});

test("an outage of the chain is a 503, and not a refusal of rights", async () => {
  outage = true;
  expect(await refusal(admin.listSecrets(0)).finally(() => (outage = false))).toMatch(/^503/);
});
