import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * A loopback HTTP server that records its `calls`. `answer({ method, url, headers, body })` gives
 * `{ status, headers, body | json, delayMs }`, "hang" never to reply, or "reset" to drop the connection.
 */
export async function startServer(answer) {
  const calls = [];
  const server = createServer(async (request, response) => {
    try {
      const body = Buffer.concat(await request.toArray()).toString();
      const call = { method: request.method, url: request.url, headers: request.headers, body };
      calls.push(call);
      const reply = await answer(call);
      if (reply === "hang") return;
      if (reply === "reset") return void request.socket.destroy();
      if (reply.delayMs) await sleep(reply.delayMs, undefined, { ref: false });
      response.writeHead(reply.status ?? 200, { "content-type": "application/json", ...reply.headers });
      response.end("json" in reply ? JSON.stringify(reply.json) : reply.body);
    } catch {
      request.socket.destroy();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    calls,
    stop() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
