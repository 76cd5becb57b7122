import { inspect } from "node:util";
import { encryptKeystoreJsonSync } from "ethers";
import { loadKeys } from "#src/keys/load.js";
import { loadSettings } from "#src/settings/load.js";
import { tempFile, tempFolder } from "../support/files.js";
import { walletOf } from "./samples.js";

const [first, second, third] = ["first", "second", "third"].map(walletOf);
const hex = first.privateKey;
const addressOf = ({ address }) => address.toLowerCase();
const load = async (env) => loadKeys(loadSettings({ env }));
const file = (content) => `file:${tempFile("key", content)}`;
const keystore = (password) => encryptKeystoreJsonSync(first, password, { scrypt: { N: 16 } });

test("one key signs and sends unless senders are named", async () => {
  const { signer, senders } = await load({ ORACLE_PRIVATE_KEY: hex });
  expect(signer.address).toBe(addressOf(first));
  expect(senders).toEqual([signer]);
});

test("the senders can be several, and differ from the signer", async () => {
  const ORACLE_SENDER_KEYS = `${second.privateKey}, ${file(third.privateKey)}`;
  const { signer, senders } = await load({ ORACLE_PRIVATE_KEY: hex, ORACLE_SENDER_KEYS });
  expect([signer, ...senders].map(({ address }) => address)).toEqual([first, second, third].map(addressOf));
});

test("a loaded key does not show its secret when it is printed", async () => {
  const keys = await load({ ORACLE_PRIVATE_KEY: hex });
  expect(Object.keys(keys.signer)).toEqual(["address", "sign", "signTransaction"]);
  expect(inspect(keys, { depth: 9, showHidden: true })).not.toContain(hex.slice(2, 12));
});

test.each([
  ["with a line end", `${hex}\n`],
  ["without 0x, in upper case", hex.slice(2).toUpperCase()],
  ["by Notepad", `\uFEFF${hex}\r\n\r\n`],
  ["by PowerShell", Buffer.from(`\uFEFF${hex}\r\n`, "utf16le")],
  ["by echo on Windows", `"${hex}" \r\n`],
])("reads a key file saved %s", async (_how, content) => {
  expect((await load({ ORACLE_PRIVATE_KEY: file(content) })).signer.address).toBe(addressOf(first));
});

test.each([
  ["from a setting", "open up", { ORACLE_KEYSTORE_PASSWORD: "open up" }],
  ["from a file, spaces and all", " open ", { ORACLE_KEYSTORE_PASSWORD_FILE: tempFile("pass", "\uFEFF open \r\n") }],
  ["that is empty", "", { ORACLE_KEYSTORE_PASSWORD_FILE: tempFile("pass", "") }],
  ["that ethers normalized", "e\u0301", { ORACLE_KEYSTORE_PASSWORD: "e\u0301" }],
  ["that geth did not normalize", Buffer.from("e\u0301"), { ORACLE_KEYSTORE_PASSWORD: "e\u0301" }],
])("opens a keystore with a password %s", async (_how, password, env) => {
  const { signer } = await load({ ORACLE_PRIVATE_KEY: file(keystore(password)), ...env });
  expect(signer.address).toBe(addressOf(first));
});

const locked = { ORACLE_PRIVATE_KEY: file(keystore("right")) };
const password = { ORACLE_KEYSTORE_PASSWORD: "guessed-password" };

test.each([
  ["no key", {}, /Set ORACLE_PRIVATE_KEY/],
  ["a key that is cut short", { ORACLE_PRIVATE_KEY: hex.slice(0, -1) }, /^ORACLE_PRIVATE_KEY: .*64 hex digits/],
  ["a key of no known form", { ORACLE_PRIVATE_KEY: `vault:${hex}` }, /64 hex digits, file:PATH/],
  ["a key off the curve", { ORACLE_PRIVATE_KEY: "f".repeat(64) }, /below the order/],
  ["a key behind a prefix", { ORACLE_PRIVATE_KEY: `file:${hex}` }, /takes no prefix/],
  ["a Web3Signer without a URL", { ORACLE_PRIVATE_KEY: "web3signer:signer" }, /Write web3signer:https/],
  ["a missing file", { ORACLE_PRIVATE_KEY: `file:${tempFolder()}/none` }, /none does not exist/],
  ["a file with two keys", { ORACLE_PRIVATE_KEY: file(`${hex}\n${hex}`) }, /and nothing else/],
  ["a huge file", { ORACLE_PRIVATE_KEY: file(hex.repeat(2000)) }, /larger than the limit/],
  ["JSON that is no keystore", { ORACLE_PRIVATE_KEY: file(`{"key":"${hex}"}`) }, /not a whole version 3 keystore/],
  ["a keystore with parts missing", { ORACLE_PRIVATE_KEY: file('{"version":3}'), ...password }, /not a whole/],
  ["a keystore without a password", locked, /Set ORACLE_KEYSTORE_PASSWORD or/],
  ["a wrong password", { ...locked, ...password }, /password does not open/],
  ["two passwords", { ...locked, ...password, ORACLE_KEYSTORE_PASSWORD_FILE: tempFile("p", "x") }, /not both/],
  ["a bad sender", { ORACLE_PRIVATE_KEY: hex, ORACLE_SENDER_KEYS: `${hex},${hex}0` }, /^ORACLE_SENDER_KEYS, key 2:/],
  ["a sender given twice", { ORACLE_PRIVATE_KEY: hex, ORACLE_SENDER_KEYS: `${hex},${file(hex)}` }, /twice/],
])("explains %s without quoting a secret", async (_what, env, message) => {
  const error = await load(env).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: "UsageError", message: expect.stringMatching(message) });
  expect(inspect(error)).not.toMatch(new RegExp(`${hex.slice(2, 12)}|guessed-password`));
});
