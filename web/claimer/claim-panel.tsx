import { Alert, Button, Code, Text } from "@mantine/core";
import { PartyPopper } from "lucide-react";
import { type InstanceInfo, UsageError } from "validator-oracle/client";
import { encodeInput } from "../../src/configs/input.js";
import { formatTime, formatTokens, formatUnits, isChallenge } from "../format.js";
import { Form, useAction } from "../parts/action.js";
import { useInputFields } from "../parts/input-fields.js";
import { Panel } from "../parts/layout.js";
import { Loaded } from "../parts/states.js";
import { useInfo } from "../service.js";
import type { Wallet } from "../wallet/wallet.js";
import { WithWallet } from "../wallet/with-wallet.js";
import { ClaimProgress } from "./claim-progress.js";
import { useStanding } from "./standing.js";

interface Claiming {
  instance: InstanceInfo;
  wallet: Wallet;
}

/** The oracle contract takes a request that cannot be paid, and the claimer would lose its gas. */
function obstacleOf({ challenge, served, input }: InstanceInfo): string | undefined {
  if (challenge?.state === "upcoming") return `This challenge starts on ${formatTime(challenge.startTime)}.`;
  if (challenge?.state === "full") return "This challenge has paid all its places.";
  if (challenge && challenge.state !== "active") return "This challenge is over.";
  if (!served) return "This oracle does not serve the organization, so a claim would not be answered.";
  return input ? undefined : "No claim can be judged until the organization registers its config.";
}

export function ClaimPanel({ instance }: { instance: InstanceInfo }) {
  const why = obstacleOf(instance) ?? "Your wallet's address is what the rule is checked for, and where a reward goes.";
  return (
    <Panel title="Your claim">
      <WithWallet why={why}>{(wallet) => <Claim instance={instance} wallet={wallet} />}</WithWallet>
    </Panel>
  );
}

function Claim({ instance, wallet }: Claiming) {
  const { validationId, challenge } = instance;
  const query = useStanding(wallet, validationId);
  const deliver = useAction((sending) => wallet.client.deliver({ validationId }, sending));
  const withdraw = useAction((sending) => wallet.client.withdraw(undefined, sending));
  const reward = challenge
    ? `${formatTokens(challenge.reward, challenge)} went to your wallet.`
    : "The pass is on chain.";

  return (
    <Loaded query={query}>
      {({ status, credit, ...standing }) => (
        <>
          {status === "passed" && (
            <Alert color="teal" title="You passed" icon={<PartyPopper size={18} />}>
              {reward}
            </Alert>
          )}
          {status !== "none" && (
            <ClaimProgress standing={{ status, credit, ...standing }} pays={isChallenge(validationId)} />
          )}
          {status === "undelivered" && (
            <Button loading={deliver.isPending} onClick={deliver.start}>
              Deliver the pass again
            </Button>
          )}
          {deliver.status}
          {status !== "passed" && status !== "undelivered" && (
            // Hidden and not removed, so that what was typed is there for a second try.
            <div hidden={status === "pending"}>
              <ClaimForm instance={instance} wallet={wallet} again={status !== "none"} />
            </div>
          )}
          {credit > 0n && (
            <Button variant="default" loading={withdraw.isPending} onClick={withdraw.start}>
              Take back {formatUnits(credit, 18)} in fees
            </Button>
          )}
          {withdraw.status}
        </>
      )}
    </Loaded>
  );
}

function ClaimForm({ instance, wallet: { client }, again }: Claiming & { again: boolean }) {
  const { validationId, configHash, challenge, validator } = instance;
  const declarations = instance.input ?? [];
  const { fee } = useInfo();
  const input = useInputFields(declarations);
  const ask = useAction(async (sending) => {
    if ((await client.getInstance(validationId))?.configHash !== configHash) {
      throw new UsageError("The organization has just changed the rule. Read it, and ask again.");
    }
    return client.claim({ validationId, input: encodeInput(declarations, input.values) }, sending);
  });

  const obstacle = obstacleOf(instance);
  if (obstacle) return <Alert color="gray">{obstacle}</Alert>;
  return (
    <Form onSubmit={() => input.check() && ask.start()}>
      {validator === "commit-reveal" && (
        <Alert color="yellow" title="Commit first">
          This form reveals your answer. Commit to it beforehand with <Code>validator-oracle commit</Code>.
        </Alert>
      )}
      {input.fields}
      <Button type="submit" size="md" loading={ask.isPending}>
        {again ? "Ask again" : challenge ? `Claim ${formatTokens(challenge.reward, challenge)}` : "Ask to be judged"}
      </Button>
      {ask.status}
      <Text size="xs" c="dimmed">
        One transaction, for which you pay gas
        {fee !== "0" && ` and a fee of ${formatUnits(fee, 18)} in the native coin`}.
        {declarations.length > 0 && " What you enter is public on chain."} If you do not pass, you may ask again.
      </Text>
    </Form>
  );
}
