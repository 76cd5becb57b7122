import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf, UsageError } from "../errors.js";
import type { Log } from "../log.js";

/** The service's port. It opens when there is first something to say. */
export interface Port {
  /** Answers that the service is alive, and why it is not ready. */
  wait(this: void, reason: string): Promise<void>;
  /** Gives the URL. */
  serve(app: RequestListener): Promise<string>;
  close(this: void): Promise<void>;
}

function whileWaiting(reason: string): RequestListener {
  return ({ url = "" }, response) => {
    const alive = url.split("?")[0] === "/health";
    response.writeHead(alive ? 200 : 503, { "content-type": "application/json" });
    response.end(JSON.stringify(alive ? { alive } : { ready: false, reasons: [reason] }));
  };
}

export function createPort({ host, port }: { host: string; port: number }, log: Log): Port {
  const server = createServer({ requestTimeout: 30_000, keepAliveTimeout: 65_000 });

  async function serve(app: RequestListener): Promise<string> {
    server.removeAllListeners("request").on("request", app);
    if (!server.listening) {
      await once(server.listen(port, host), "listening").catch((error: unknown) => {
        throw new UsageError(
          `Cannot listen on port ${port} of ${host} (${messageOf(error)}). Set ORACLE_PORT to a free port.`,
        );
      });
    }
    const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
    return `http://${name}:${(server.address() as AddressInfo).port}`;
  }

  return {
    serve,
    async wait(reason) {
      const wasOpen = server.listening;
      const url = await serve(whileWaiting(reason));
      if (!wasOpen) log.info({ url }, "waiting to start");
    },
    async close() {
      if (!server.listening) return;
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
