// Only pure functions: nothing here opens a socket or looks a name up.
import { isPublicAddress, publicAmong, refusalOf } from "#src/outbound/guard.js";
import { isAllowed, parseAllowedHost } from "#src/outbound/hosts.js";

test.each(["8.8.8.8", "172.32.0.1", "100.128.0.1", "2606:4700::1111", "64:ff9b::808:808"])(
  "%s is public",
  (address) => {
    expect(isPublicAddress(address)).toBe(true);
  },
);

test.each([
  ...["0.0.0.0", "127.9.9.9", "10.0.0.1", "172.31.0.1", "192.168.0.1", "169.254.169.254", "100.100.100.200"],
  ...["192.0.0.192", "198.18.0.1", "224.0.0.1", "255.255.255.255", "168.63.129.16"],
  ...["::", "::1", "fe80::1%eth0", "fd00:ec2::254", "fec0::1", "ff02::1", "2001:db8::1"],
  ...["::ffff:127.0.0.1", "::ffff:a00:1", "::7f00:1", "64:ff9b::a00:1", "64:ff9b:1::1", "2002:7f00:1::", "2001::1"],
  ...["010.0.0.1", "134744072", "example.com", ""],
])("%j is not public", (address) => {
  expect(isPublicAddress(address)).toBe(false);
});

test.each([
  ...["http://example.com", "https://2130706433", "https://0x7f.1", "https://0177.0.0.1", "https://127.1."],
  ...["https://①②⑦.0.0.1", "https://[::ffff:10.0.0.1]", "https://example.com@10.0.0.1"],
])("%s is refused, and the setting is named", (url) => {
  expect(refusalOf(new URL(url))).toMatchObject({ kind: "refused", message: expect.stringContaining("ALLOW_HOSTS") });
});

test("a name is left to be judged by its addresses, of which only the public ones are used", () => {
  const [inside, outside] = ["10.0.0.1", "8.8.8.8"].map((address) => ({ address, family: 4 }));
  expect(refusalOf(new URL("https://example.com"))).toBeUndefined();
  expect(publicAmong("example.com", [inside, outside])).toEqual([outside]);
  expect(() => publicAmong("example.com", [inside])).toThrow("example.com is not a public address");
});

test.each([
  ["API.internal", "http://api.internal.:81", true],
  ["api.internal", "http://x.api.internal", false],
  ["10.0.0.5:8080", "http://10.0.0.5:8080", true],
  ["10.0.0.5:8080", "http://10.0.0.5:5432", false],
  ["api.internal:443", "https://api.internal", true],
  ["::1", "http://[0::1]:81", true],
  ["[::1]:81", "http://[::1]:82", false],
])("allowing %s allows %s: %s", (entry, url, allowed) => {
  expect(isAllowed(new Set([parseAllowedHost(entry)]), new URL(url))).toBe(allowed);
});

test.each(["http://api.internal", "*.internal", "10.0.0.0/8", "a b"])("%s cannot be allowed", (entry) => {
  expect(() => parseAllowedHost(entry)).toThrow("no scheme, path or wildcard");
});
