import { FEW_PLACES, outcomeByRule } from "./rule.js";

const OUTCOMES = ["pending", "pass", "fail", "error"];

/** Every request on the chain, with its outcome there. */
export async function readRequests(world, ids) {
  const logs = await world.chain.rpc("eth_getLogs", { address: world.address, fromBlock: "0x0" });
  const of = (event) => logs.filter(({ topics }) => topics[0] === world.oracle.interface.getEvent(event).topicHash);
  const settled = new Map(of("ValidationSettled").map(({ topics, data }) => [topics[1], OUTCOMES[Number(data)]]));
  return of("ValidationRequested").map(({ topics: [, requestId, id, claimer] }) => ({
    requestId,
    challenge: Object.keys(ids).find((name) => ids[name] === Number(id)),
    claimer: `0x${claimer.slice(26)}`,
    outcome: settled.get(requestId) ?? "pending",
  }));
}

export function wrongOutcomes(plan, requests) {
  return requests
    .map((request) => ({ ...request, due: outcomeByRule(plan, request) }))
    .filter(({ outcome, due }) => outcome !== due);
}

/** Each pass is paid once, as far as its challenge has places, and no one else is. */
export async function wrongPayments(world, ids, requests) {
  const problems = [];
  for (const [name, id] of Object.entries(ids)) {
    const passes = requests.filter(({ challenge, outcome }) => challenge === name && outcome === "pass");
    const paid = await world.paid(id);
    const due = Math.min(passes.length, name === "fewPlaces" ? FEW_PLACES : Infinity);
    if (new Set(paid).size < paid.length) problems.push(`a reward of ${name} was paid twice`);
    if (paid.length !== due) problems.push(`${name} paid ${paid.length} rewards, not ${due}`);
    const strangers = paid.filter((claimer) => !passes.some((pass) => pass.claimer === claimer));
    problems.push(...strangers.map((claimer) => `${name} paid ${claimer}, who has not passed`));
  }
  return problems;
}

/** Only a kill can come between an API's answer and the verdict's being stored. */
export function judgedAgain(answers, excused) {
  return [...answers]
    .filter(([requestId, count]) => count > 1 + (excused.get(requestId) ?? 0))
    .map(([requestId, count]) => `${requestId} was judged ${count} times`);
}

/** What the service believes, where that is not what the chain holds. */
export async function wrongBeliefs(service, requests) {
  const { json: status } = await service.get("/status");
  const waiting = requests.filter(({ outcome }) => outcome === "pending").length;
  const open = Object.values(status.open ?? {}).reduce((sum, count) => sum + count, 0);
  if (!status.ready) return [`the service is not ready: ${status.reasons}`];
  if (open !== waiting) return [`the service has ${JSON.stringify(status.open)} open, the chain ${waiting}`];
  if (status.missingRequests > 0) return [`the service misses ${status.missingRequests} requests`];
  for (const { requestId, outcome } of requests.filter(({ outcome }) => outcome !== "pending")) {
    const { json } = await service.get(`/v1/requests/${requestId}`);
    // With its settlement's log left out, a request whose claimer has asked again is only known to have ended.
    if (json.state === "superseded" || (json.state === "settled" && json.outcome === outcome)) continue;
    return [`${requestId} is ${outcome} on the chain, but ${json.state} as ${json.outcome} in the service`];
  }
  return [];
}
