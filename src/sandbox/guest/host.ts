// Everything in this folder is bundled, and runs inside QuickJS beside the source. It enforces nothing: a source can
// change any of it, and so every limit is kept outside.
import type { Answer, Thrown } from "../protocol.js";
import { pack, unpack } from "../wire.js";
import { DOMException } from "./events.js";

function takeGlobal<Value>(name: string): Value {
  const value = Reflect.get(globalThis, name) as Value;
  Reflect.deleteProperty(globalThis, name);
  return value;
}

const send = takeGlobal<(json: string, bytes?: ArrayBufferLike) => string>("__send");
const takeBytes = takeGlobal<() => ArrayBuffer>("__takeBytes");
const waiting = new Map<number, { resolve: (value: never) => void; reject: (error: unknown) => void }>();
let lastId = 0;

/** Calls one of the worker's functions. */
export function ask<Value = void>(name: string, ...args: unknown[]): Value {
  const packet = pack([name, ...args]);
  const json = packet.bytes.length > 0 ? send(packet.json, packet.bytes.buffer) : send(packet.json);
  const reply = unpack({ json, bytes: new Uint8Array(takeBytes()) }) as { value: Value; thrown?: Thrown };
  if (reply.thrown) throw errorOf(reply.thrown);
  return reply.value;
}

/** Asks for what takes time. `abandon` rejects the promise at once. */
export function sendErrand<Value>(name: string, ...args: unknown[]) {
  const id = ++lastId;
  const answer = new Promise<Value>((resolve, reject) => {
    ask("errand", id, name, args);
    waiting.set(id, { resolve, reject });
  });
  function abandon(reason: unknown): void {
    waiting.get(id)?.reject(reason);
    if (waiting.delete(id)) ask("abandon", id);
  }
  return { answer, abandon };
}

/** Whether there was an answer to deliver. */
export function deliverAnswer(): boolean {
  const answer = ask<Answer | undefined>("nextAnswer");
  if (!answer) return false;
  const waiter = waiting.get(answer.id);
  waiting.delete(answer.id);
  if ("thrown" in answer) waiter?.reject(errorOf(answer.thrown));
  else waiter?.resolve(answer.value as never);
  return true;
}

function errorOf({ name, message }: Thrown): Error {
  const Kind = [Error, TypeError, RangeError, SyntaxError].find((kind) => kind.name === name);
  return Kind ? new Kind(message) : new DOMException(message, name);
}
