import { Alert, Button, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Fragment, type ReactNode } from "react";
import { useInfo } from "../service.js";
import { ConnectButton } from "./wallet-button.js";
import { useWallets, type Wallet } from "./wallet.js";

/** Shows its children once a wallet is connected and on the service's chain, and afresh for each account. */
export function WithWallet({
  why,
  children,
  frame = (prompt) => prompt,
}: {
  why: string;
  children: (wallet: Wallet) => ReactNode;
  frame?: (prompt: ReactNode) => ReactNode;
}) {
  const { wallet, switchChain } = useWallets();
  const { chainId, chainName } = useInfo();
  const change = useMutation({ mutationFn: switchChain });

  if (wallet?.chainId === chainId) return <Fragment key={wallet.address}>{children(wallet)}</Fragment>;
  if (!wallet) {
    return frame(
      <Stack>
        <Text size="sm" c="dimmed">
          {why}
        </Text>
        <ConnectButton size="md">Connect a wallet</ConnectButton>
      </Stack>,
    );
  }
  return frame(
    <Stack>
      <Alert color="yellow" title="Your wallet is on another chain">
        It is on chain {wallet.chainId}, and this oracle works on {chainName} (chain {chainId}).
        {change.isError &&
          " The wallet did not switch. Choose that chain in the wallet, and add it there first if it is missing."}
      </Alert>
      <Button size="md" loading={change.isPending} onClick={() => change.mutate()}>
        Switch to {chainName}
      </Button>
    </Stack>,
  );
}
