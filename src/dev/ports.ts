import { once } from "node:events";
import { createServer } from "node:net";

/** The usual port where it is free, and otherwise 0, which takes any. */
export async function usualOrAny(port: number): Promise<number> {
  const probe = createServer();
  try {
    await once(probe.listen(port, "127.0.0.1"), "listening");
    await once(probe.close(), "close");
    return port;
  } catch {
    return 0;
  }
}
