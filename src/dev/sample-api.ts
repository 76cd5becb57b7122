import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import express from "express";
import { messageOf, UsageError } from "../errors.js";

export const SAMPLE_API_KEY = "sample-api-key";
const USUAL_KM = 120;

/** A running club's API. Everyone has run 120 km, but for those in `distances`. */
export async function startSampleApi(port: number, distances: Map<string, number>) {
  const runner = (address: string) => ({
    data: { runner: address, km: distances.get(address.toLowerCase()) ?? USUAL_KM },
  });
  const app = express()
    .get("/runners/:address", (request, response) => {
      if (request.get("x-api-key") === SAMPLE_API_KEY) response.json(runner(request.params.address));
      else response.status(401).json({ error: `Send the header x-api-key: ${SAMPLE_API_KEY}` });
    })
    .put("/runners/:address/:km", ({ params: { address, km } }, response) => {
      if (!/^\d{1,9}$/.test(km))
        return void response.status(400).json({ error: "The distance must be a whole number." });
      distances.set(address.toLowerCase(), Number(km));
      response.json(runner(address));
    });

  const server = createServer(app);
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: unknown) => {
    throw new UsageError(`The sample API did not start (${messageOf(error)}). Choose another --api-port.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => server.close().closeAllConnections(),
  };
}
