import { MutationCache, QueryCache, QueryClient, useQuery } from "@tanstack/react-query";
import { createContext, use } from "react";
import { ApiError, createApi, type ServiceInfo, UsageError } from "validator-oracle/client";

/** The service that served this page, as a visitor may call it. */
export const publicApi = createApi({ url: location.origin });

export const InfoContext = createContext<ServiceInfo | null>(null);
export const useInfo = () => use(InfoContext) as ServiceInfo;

export const hasStatus = (error: unknown, status: number) => error instanceof ApiError && error.status === status;

/** Only an outage is worth a second try. */
function isLasting(error: Error): boolean {
  return error instanceof UsageError || (error instanceof ApiError && error.status >= 400 && error.status < 500);
}

export function createQueries(onError?: (error: Error) => void): QueryClient {
  return new QueryClient({
    queryCache: new QueryCache({ onError }),
    mutationCache: new MutationCache({ onError }),
    defaultOptions: {
      // A service on this machine answers while the browser is offline.
      queries: { networkMode: "always", retry: (failures, error) => failures < 1 && !isLasting(error) },
      mutations: { networkMode: "always" },
    },
  });
}

export function useInstance(validationId: string, refetchInterval = 30_000) {
  return useQuery({
    queryKey: ["instance", validationId],
    queryFn: () => publicApi.getInstance(validationId),
    refetchInterval: ({ state }) => (hasStatus(state.error, 400) ? false : refetchInterval),
  });
}
