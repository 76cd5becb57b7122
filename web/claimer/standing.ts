import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useEffect } from "react";
import type { RequestInfo, RequestStatus } from "validator-oracle/client";
import { publicApi } from "../service.js";
import type { Wallet } from "../wallet/wallet.js";

/** A claimer's latest request. The chain decides `status`; the service adds why, once it has seen the request. */
export interface Standing {
  status: RequestStatus;
  request: RequestInfo | undefined;
  /** Fees that the claimer may take back, in wei. */
  credit: bigint;
}

const OPEN: RequestInfo["state"][] = ["seen", "judging", "held", "judged", "batched"];

/** The service may be behind the chain, and an earlier request's reason must not be shown for a later one. */
function describes(request: RequestInfo, { status, expiresAt }: { status: RequestStatus; expiresAt: number }): boolean {
  if (status === "none") return false;
  if (expiresAt > 0 && Date.parse(request.expiresAt) !== expiresAt * 1000) return false;
  return status !== "pending" || OPEN.includes(request.state);
}

const isMoving = ({ status, request }: Standing) =>
  status === "pending" || (request !== undefined && OPEN.includes(request.state));

/** Read from the chain and the service, and kept nowhere else, so that a reload loses nothing. */
export function useStanding({ client, address }: Wallet, validationId: string) {
  const queries = useQueryClient();
  const query = useQuery({
    queryKey: ["standing", validationId, address],
    async queryFn(): Promise<Standing> {
      const [onChain, credit] = await Promise.all([client.getRequest({ validationId }), client.getCredit()]);
      const listed = await publicApi.listRequests({ validationId, claimer: address, limit: 1 }).catch(() => undefined);
      return { status: onChain.status, credit, request: listed?.items.find((request) => describes(request, onChain)) };
    },
    refetchInterval: ({ state: { data } }) => (data && isMoving(data) ? 1000 : 10_000),
  });

  const state = query.data?.request?.state;
  useEffect(() => {
    if (state === "settled")
      void queries.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== "standing" });
  }, [state, queries]);
  return query;
}
