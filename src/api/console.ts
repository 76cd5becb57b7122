import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { Router } from "express";

const BUILT = new URL("../../web/", import.meta.url);
const ASSETS = fileURLToPath(new URL("assets/", BUILT));
/** The paths that web/app.tsx shows. Each gets the same document, so that a shared link works. */
const PAGES = /^\/(?:(?:challenges|admin|operator)(?:\/.*)?)?$/;
const TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};

/** The nonce is for the style elements that the UI library and the editor make. Scripts come only from files. */
function policyOf(nonce: string, testChain: string | undefined): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    // A wallet announces its icon as a data URL.
    "img-src 'self' data:",
    "font-src 'self'",
    `connect-src 'self'${testChain ? ` ${new URL(testChain).origin}` : ""}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** The console's pages and files. Only the test wallet of `dev` calls a chain from the page itself. */
export function serveConsole({ devWallet }: { devWallet?: { rpcUrl: string } }): Router {
  return Router({ caseSensitive: true })
    .get(PAGES, async (_request, response) => {
      const nonce = randomBytes(16).toString("base64");
      const page = await readFile(new URL("index.html", BUILT), "utf8");
      response.set("content-security-policy", policyOf(nonce, devWallet?.rpcUrl));
      response.type("html").send(page.replace("{{nonce}}", nonce));
    })
    .get(/^\/assets\/[\w-]+\.(?:js|css|svg|woff2)$/, (request, response, next) => {
      const name = request.path.slice("/assets/".length);
      const zipped = /\.(js|css)$/.test(name) && request.acceptsEncodings("gzip") === "gzip";
      // These are set only once the file is found. Its name holds its hash, so it never changes.
      const headers = {
        "content-type": TYPES[extname(name)],
        "cache-control": "public, max-age=31536000, immutable",
        vary: "accept-encoding",
        ...(zipped && { "content-encoding": "gzip" }),
      };
      const options = { root: ASSETS, headers, acceptRanges: false, lastModified: false };
      response.sendFile(zipped ? `${name}.gz` : name, options, (error) => {
        if (error && !response.headersSent) next();
      });
    });
}
