import { asPath, duration, integer, list, type Reader, text, url, withDefault } from "../setting.js";

/** Each ends in a slash, so that a name can follow. An empty value means the default, hence the word `none`. */
const baseUrls: Reader<string[]> = (given) =>
  given === "none" ? [] : list(url("https", "http"))(given).map((base) => base.replace(/\/?$/, "/"));

export const compilerSettings = {
  compilersDir: asPath(
    withDefault(text, "data/compilers", "A folder of `soljson-v<version>.js` files. Downloads are kept there too."),
  ),
  compilerUrl: withDefault(
    baseUrls,
    "https://binaries.soliditylang.org/emscripten-wasm32/",
    "Where a missing compiler is downloaded from, beside its `list.json`, or `none`. What it serves is run.",
  ),
  compileTimeout: withDefault(duration, "45s", "How long one compilation may take."),
  compileWorkers: withDefault(integer(1, 64), "2", "The most compilations at once; each may take up to 2 GB."),
  ipfsGateway: withDefault(
    baseUrls,
    "https://ipfs.io/ipfs/",
    "URLs to which a CID is added, tried in order, or `none`.",
  ),
  swarmGateway: withDefault(baseUrls, "none", "URLs to which a Swarm hash is added, tried in order, or `none`."),
};
