import { Button, Text } from "@mantine/core";
import { useSessionStorage } from "@mantine/hooks";
import { QueryClientProvider } from "@tanstack/react-query";
import { createContext, type ReactNode, use, useMemo } from "react";
import { type Api, createApi } from "validator-oracle/client";
import { useAction } from "../parts/action.js";
import { Doorway } from "../parts/layout.js";
import { createQueries, hasStatus } from "../service.js";
import type { Wallet } from "../wallet/wallet.js";

interface Session {
  wallet: Wallet;
  api: Api;
  signOut: () => void;
}

const SessionContext = createContext<Session | null>(null);
export const useSession = () => use(SessionContext) as Session;

/** Shows its children once the wallet has signed in. The session is this tab's, and this account's. */
export function WithSession({ wallet, children }: { wallet: Wallet; children: ReactNode }) {
  const [token, setToken] = useSessionStorage({
    key: `session:${wallet.address}`,
    defaultValue: "",
    getInitialValueInEffect: false,
  });
  const signIn = useAction(
    () => createApi({ url: location.origin }).signIn(wallet.signer),
    (session) => setToken(session.token),
  );
  // Each session has its own cache, so that nothing that one admin loaded is shown to the next.
  const { api, queries } = useMemo(
    () => ({
      api: createApi({ url: location.origin, token }),
      queries: createQueries((error) => hasStatus(error, 401) && setToken("")),
    }),
    [token, setToken],
  );

  if (!token) {
    return (
      <Doorway title="Sign in">
        <Text size="sm" c="dimmed">
          Sign a message to show that this wallet is yours. It costs nothing, and sends no transaction.
        </Text>
        {signIn.status}
        <Button size="md" loading={signIn.isPending} onClick={signIn.start}>
          Sign in
        </Button>
      </Doorway>
    );
  }
  const forget = () => setToken("");
  return (
    <SessionContext value={{ wallet, api, signOut: () => void api.signOut().then(forget, forget) }}>
      <QueryClientProvider client={queries}>{children}</QueryClientProvider>
    </SessionContext>
  );
}
