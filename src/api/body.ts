import express, { type Request, type Response } from "express";
import { isRecord } from "../json.js";
import { decodeText } from "../text/decode.js";
import { formatSize } from "../text/size.js";
import { Refusal } from "./problem.js";

const MAX_DEPTH = 32;

/** Gives the function that reads a body of up to `limit` bytes. */
export function createBodyReader(limit: number): (request: Request, response: Response) => Promise<Buffer> {
  const read = express.raw({ type: () => true, limit, inflate: false });
  const tooLarge = () => new Refusal(413, `The body is larger than the limit of ${formatSize(limit)}.`);
  return (request, response) =>
    new Promise((resolve, reject) => {
      if (Number(request.headers["content-length"]) > limit) return reject(tooLarge());
      read(request, response, (error?: unknown) => {
        if (!isRecord(error)) resolve(Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0));
        else if (error.status === 413) reject(tooLarge());
        else if (error.status === 415) reject(new Refusal(415, "The body cannot be compressed. Send it as it is."));
        else reject(new Refusal(400, "The body did not arrive whole. Send it again."));
      });
    });
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth === 0 || Object.values(value).some((member) => isDeeperThan(depth - 1, member));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's message quotes the text, which may hold a secret.
    throw new Refusal(400, "The body is not JSON. Look for a missing quote, comma or bracket.");
  }
}

export function parseBody(request: Request, bytes: Buffer, takesDocument: boolean): unknown {
  const type = request.headers["content-type"]?.split(";")[0]?.trim().toLowerCase() ?? "";
  if (takesDocument && /^(application|text)\/(x-)?yaml$/.test(type)) return { config: decodeText(bytes, "config") };
  if (type !== "application/json") {
    throw new Refusal(
      415,
      `Set Content-Type to application/json${takesDocument ? ", or to application/yaml for a config" : ""}.`,
    );
  }
  const text = decodeText(bytes, "body");
  const body = parseJson(text);
  // It goes on as text, so that none of its numbers is rounded.
  if (takesDocument && isRecord(body) && "validator" in body && !("config" in body)) return { config: text };
  if (isDeeperThan(MAX_DEPTH, body))
    throw new Refusal(400, `The body is nested deeper than the limit of ${MAX_DEPTH}.`);
  return body;
}
