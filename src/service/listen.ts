import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf, UsageError } from "../errors.js";

export interface Listener {
  url: string;
  answerWith: (answer: RequestListener) => void;
  close(): Promise<void>;
}

export async function listen(
  { host, port }: { host: string; port: number },
  first: RequestListener,
): Promise<Listener> {
  let answer = first;
  const server = createServer({ requestTimeout: 30_000, keepAliveTimeout: 65_000 }, (request, response) =>
    answer(request, response),
  );
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw new UsageError(
      `Cannot listen on port ${port} of ${host} (${messageOf(error)}). Set ORACLE_PORT to a free port.`,
    );
  });
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    answerWith: (next) => void (answer = next),
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

/** What is served while the service waits for the chain: it is alive, and not ready. */
export function whileWaiting(reason: () => string): RequestListener {
  return ({ url = "" }, response) => {
    const alive = url.split("?")[0] === "/health";
    response.writeHead(alive ? 200 : 503, { "content-type": "application/json" });
    response.end(JSON.stringify(alive ? { alive } : { ready: false, reasons: [reason()] }));
  };
}
