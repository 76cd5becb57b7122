import { Button, type ButtonProps, Modal, Stack, Text } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { Check, FlaskConical, Wallet } from "lucide-react";
import { createContext, type ReactNode, use } from "react";
import { shorten } from "../format.js";
import { Failure } from "../parts/states.js";
import { useInfo } from "../service.js";
import { useWallets, type WalletChoice } from "./wallet.js";

const OpenContext = createContext<() => void>(() => undefined);

/** Holds the one dialog, which outlives a button that is gone once a wallet is connected. */
export function WalletDialog({ children }: { children: ReactNode }) {
  const { wallet, choices, disconnect } = useWallets();
  const { devWallet } = useInfo();
  const [opened, { open, close }] = useDisclosure();
  const connect = useMutation({ mutationFn: (choice: WalletChoice) => choice.connect(), onSuccess: close });

  return (
    <OpenContext value={open}>
      {children}
      <Modal opened={opened} onClose={close} title={wallet ? "Your wallet" : "Connect a wallet"}>
        <Stack gap="xs">
          {devWallet && (
            <Text size="sm" c="dimmed">
              This is a test chain, so test wallets are built in. They sign without asking.
            </Text>
          )}
          {choices.length === 0 && (
            <Text size="sm">
              This browser has no wallet. Install a wallet extension and reload, or open this page in your wallet's app.
            </Text>
          )}
          {choices.map((choice) => (
            <Button
              key={choice.id}
              variant="default"
              size="md"
              fz="sm"
              justify="flex-start"
              loading={connect.isPending && connect.variables.id === choice.id}
              leftSection={
                choice.icon ? (
                  <img src={choice.icon} alt="" width={20} />
                ) : choice.address ? (
                  <FlaskConical size={18} />
                ) : (
                  <Wallet size={18} />
                )
              }
              rightSection={wallet?.name === choice.name && <Check size={16} color="var(--pass)" />}
              onClick={() => connect.mutate(choice)}
            >
              {choice.name}
            </Button>
          ))}
          <Failure error={connect.error} />
          {wallet && (
            <>
              <Text size="xs" c="dimmed" ff="monospace" mt="xs">
                {wallet.address}
              </Text>
              <Button
                variant="light"
                color="gray"
                onClick={() => {
                  disconnect();
                  close();
                }}
              >
                Disconnect
              </Button>
            </>
          )}
        </Stack>
      </Modal>
    </OpenContext>
  );
}

export function ConnectButton(props: ButtonProps) {
  return <Button onClick={use(OpenContext)} {...props} />;
}

export function WalletButton() {
  const { wallet } = useWallets();
  if (!wallet) return <ConnectButton variant="default">Connect</ConnectButton>;
  return (
    <ConnectButton variant="default" px="sm" aria-label={`Wallet ${shorten(wallet.address)}`}>
      <Text span inherit visibleFrom="sm" mr={8}>
        {wallet.name}
      </Text>
      <Text span size="xs" ff="monospace" c="dimmed">
        {shorten(wallet.address)}
      </Text>
    </ConnectButton>
  );
}
