import { type Dispatcher, Pool } from "undici";
import type { Endpoint } from "./endpoint.js";
import { broken, MAX_REPLY_BYTES, type NoReply, oversize, timeOut, toReply, type Transport } from "./transport.js";

const MAX_CONNECTIONS = 128;

export function createHttpTransport({ url, headers }: Endpoint, timeoutMs: number): Transport {
  const pool = new Pool(url.origin, { connections: MAX_CONNECTIONS, connectTimeout: timeoutMs });
  const request = {
    method: "POST",
    path: url.pathname + url.search,
    headers: { "content-type": "application/json", "user-agent": "validator-oracle", ...headers },
  };

  return {
    send: (_id, body) =>
      new Promise((resolve, reject) => {
        const chunks: Buffer[] = [];
        let size = 0;
        let status = 0;
        let retryAfter: string | undefined;
        let started: Dispatcher.DispatchController | undefined;
        let failure: NoReply | undefined;

        // An abort signal would not end a call that still waits for its connection.
        const timer = setTimeout(() => fail(timeOut(timeoutMs)), timeoutMs);
        function fail(error: NoReply) {
          if (failure) return;
          failure = error;
          clearTimeout(timer);
          reject(error);
          started?.abort(error);
        }

        pool.dispatch(
          { ...request, body },
          {
            onRequestStart(controller) {
              started = controller;
              if (failure) controller.abort(failure);
            },
            onResponseStart(_controller, statusCode, received) {
              status = statusCode;
              retryAfter = received["retry-after"]?.toString();
            },
            onResponseData(_controller, chunk) {
              size += chunk.length;
              if (size > MAX_REPLY_BYTES) fail(oversize());
              else chunks.push(chunk);
            },
            onResponseEnd() {
              clearTimeout(timer);
              resolve(toReply(status, Buffer.concat(chunks).toString(), retryAfter));
            },
            onResponseError(_controller, error) {
              started = undefined;
              fail(broken(error));
            },
          },
        );
      }),
    close: () => pool.destroy(),
  };
}
