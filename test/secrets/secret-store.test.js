import { createKeyring } from "#src/secrets/keyring.js";
import { checkKeys, rotateKey } from "#src/secrets/rotation.js";
import { createSecretStore } from "#src/secrets/secret-store.js";
import { onBothStores } from "../support/stores.js";

const [OLD, NEW] = ["11".repeat(32), "22".repeat(32)];
const keys = (secretsKey, ...oldSecretsKeys) => ({ secretsKey, oldSecretsKeys });
const secret = (value) => ({ value, hosts: ["api.example"] });

onBothStores((store) => {
  const replica = (settings) => createSecretStore({ db: store(), settings });
  const put = (secrets, lane, values) =>
    store().write((sql) =>
      secrets.put(sql, lane, new Map(Object.entries(values).map(([name, value]) => [name, secret(value)])), "0x"),
    );
  const valueOf = async (secrets, lane, name) => (await secrets.read(lane, [name])).get(name)?.value;

  test("a replica reads what another has just stored, and the store holds no value", async () => {
    const [one, other] = [replica(keys(OLD)), replica(keys(OLD))];
    for (const value of ["first-value", "second-\0-välue"]) {
      const earlier = valueOf(other, "0", "KEY");
      await put(one, "0", { KEY: value });
      expect(await valueOf(other, "0", "KEY")).toBe(value);
      await earlier;
    }
    expect(JSON.stringify(await store().sql.selectFrom("secrets").selectAll().execute())).not.toContain("second");
  });

  test.each([{ lane: "1" }, { name: "OTHER" }, { hosts: '"any"' }])(
    "a row that is changed to %j does not decrypt",
    async (change) => {
      const secrets = replica(keys(OLD));
      await put(secrets, "0", { KEY: "value" });
      await store().write((sql) => sql.updateTable("secrets").set(change).execute());
      await expect(secrets.read(change.lane ?? "0")).rejects.toThrow("altered");
    },
  );

  test("a lane holds a hundred secrets, however many are stored at once", async () => {
    const secrets = replica(keys(OLD));
    const sixty = (prefix) => Object.fromEntries(Array.from({ length: 60 }, (_, n) => [prefix + n, "value"]));
    await Promise.allSettled([put(secrets, "0", sixty("A")), put(secrets, "0", sixty("B"))]);
    expect(await secrets.list("0")).toHaveLength(60);
  });

  test("a rotation covers every lane, and loses nothing that is stored meanwhile", async () => {
    const [before, during] = [replica(keys(OLD, NEW)), replica(keys(NEW, OLD))];
    for (const lane of ["0", "subscription:1"]) await put(before, lane, { A: `a of ${lane}`, B: "b" });
    await expect(checkKeys(store(), createKeyring(keys(NEW)))).rejects.toThrow(/encrypted 4 .*ORACLE_OLD_SECRETS_KEYS/);
    await Promise.all([rotateKey(store(), createKeyring(keys(NEW, OLD))), put(during, "0", { B: "replaced" })]);
    for (const secrets of [before, replica(keys(NEW))]) {
      expect([await valueOf(secrets, "subscription:1", "A"), await valueOf(secrets, "0", "B")]).toEqual([
        "a of subscription:1",
        "replaced",
      ]);
    }
  });

  test("secrets whose key is lost are deleted only when that is asked for", async () => {
    await put(replica(keys(OLD)), "0", { LOST: "value" });
    await put(replica(keys(NEW)), "0", { KEPT: "value" });
    const keyring = createKeyring(keys(NEW));
    await expect(rotateKey(store(), keyring)).rejects.toThrow("--drop-unreadable");
    expect(await rotateKey(store(), keyring, { dropUnreadable: true })).toEqual({
      rotated: 0,
      dropped: [{ lane: "0", name: "LOST" }],
    });
    expect([...(await replica(keys(NEW)).read("0")).keys()]).toEqual(["KEPT"]);
  });
});
