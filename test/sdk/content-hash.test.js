import solc from "solc";
import { contentHash } from "#src/sdk/content-hash.js";

const zeros = (length) => new Uint8Array(length);
const counting = (length) => zeros(length).map((_, at) => at % 255);

test("names sources of every size as the compiler does", () => {
  const sizes = [0, 3, 4095, 4096, 4097, 262_144, 262_145, 524_288 + 4096];
  const sources = Object.fromEntries(sizes.map((size) => [`${size}.sol`, { content: " ".repeat(size) }]));
  const content = `${sizes.map((size) => `import "${size}.sol";`).join("")} contract C { string s = unicode"é😀"; }`;
  sources["C.sol"] = { content };
  const input = { language: "Solidity", sources, settings: { outputSelection: { "*": { C: ["metadata"] } } } };
  const metadata = JSON.parse(JSON.parse(solc.compile(JSON.stringify(input))).contracts["C.sol"].C.metadata);

  for (const [name, source] of Object.entries(sources)) {
    const bytes = Buffer.from(source.content);
    expect(metadata.sources[name].urls).toEqual([
      `bzz-raw://${contentHash("bzzr1", bytes).slice(2)}`,
      `dweb:/ipfs/${contentHash("ipfs", bytes)}`,
    ]);
  }
});

// The values are those that Solidity's own test suite expects.
test.each([
  ["bzzr0", "nothing", zeros(0), "0x011b4d03dd8c01f1049143cf9c4c817e4b167f1d1b83e5c6f0f10d89ba1e7bce"],
  ["bzzr0", "one chunk", zeros(4096), "0x411dd45de7246e94589ff5888362c41e85bd3e582a92d0fda8f0e90b76439bec"],
  ["bzzr0", "two chunks", zeros(4097), "0x69754a0098432bbc2e84fe1205276870748a61a065ab6ef44d6a2e7b13ce044d"],
  ["bzzr0", "three levels", zeros(0x80020), "0xee9ffca246e70d3704740ba4df450fa6988d14a1c2439c7e734c7a77a4eb6fd3"],
  ["bzzr1", "uneven bytes", counting(4096), "0xc10090961e7682a10890c334d759a28426647141213abda93b096b892824d2ef"],
  ["ipfs", "five chunks", zeros(1_310_710), "QmNg7BJo8gEMDK8yGQbHEwPtycesnE6FUULX5iVd5TAL9f"],
])("gives the published %s hash of %s", (kind, _what, content, hash) => {
  expect(contentHash(kind, content)).toBe(hash);
});
