import { Alert, Button, List, PasswordInput, Text } from "@mantine/core";
import { useInputState, useSessionStorage } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { CircleAlert, CircleCheck, TriangleAlert } from "lucide-react";
import { useMemo } from "react";
import { createApi, type Status } from "validator-oracle/client";
import { counted, formatCount, formatSpan, formatUnits } from "../format.js";
import { Form, useAction } from "../parts/action.js";
import { Doorway, Facts, Page, Panel, Stat } from "../parts/layout.js";
import { Loaded } from "../parts/states.js";
import { Hex } from "../parts/values.js";
import { hasStatus, useInfo } from "../service.js";
import { ActivityCharts } from "./activity-charts.js";
import { StuckRequests } from "./stuck-requests.js";

const REFRESH_MS = 5000;

export function OperatorPage() {
  const { operatorTokenRequired } = useInfo();
  const [token, setToken] = useSessionStorage({
    key: "operator-token",
    defaultValue: "",
    getInitialValueInEffect: false,
  });
  const api = useMemo(() => createApi({ url: location.origin, token }), [token]);
  const enabled = !operatorTokenRequired || token !== "";
  const status = useQuery({
    queryKey: ["status", token],
    queryFn: api.getStatus,
    refetchInterval: REFRESH_MS,
    enabled,
  });

  if (!enabled || hasStatus(status.error, 401)) return <TokenForm onAccepted={setToken} />;
  return (
    <Page title="Operator" about="Whether this node can do its job, and what waits for it.">
      <Loaded query={status}>{(status) => <Health status={status} />}</Loaded>
      <ActivityCharts api={api} />
      <StuckRequests api={api} />
      <Node status={status.data} />
    </Page>
  );
}

function TokenForm({ onAccepted }: { onAccepted: (token: string) => void }) {
  const [typed, setTyped] = useInputState("");
  const token = typed.trim();
  const check = useAction(
    () => createApi({ url: location.origin, token }).getStatus(),
    () => onAccepted(token),
  );
  return (
    <Doorway title="Operator">
      <Form onSubmit={check.start}>
        <Text size="sm" c="dimmed">
          This node keeps its operator's views private.
        </Text>
        <PasswordInput
          label="Operator token"
          description="The value of ORACLE_OPERATOR_TOKEN. Only this tab keeps it."
          required
          withAsterisk={false}
          value={typed}
          onChange={setTyped}
        />
        {check.status}
        <Button type="submit" size="md" loading={check.isPending}>
          Open
        </Button>
      </Form>
    </Doorway>
  );
}

function Notes({ notes }: { notes: string[] }) {
  return (
    <List size="sm">
      {notes.map((note) => (
        <List.Item key={note}>{note}</List.Item>
      ))}
    </List>
  );
}

function Health({ status }: { status: Status }) {
  const { ready, reasons, warnings, lagBlocks, lagSeconds, head, senders, daysOfGasLeft, oldestOpenSeconds } = status;
  const open = Object.values(status.open).reduce((total, count) => total + count, 0);
  const balance = senders.reduce((total, { balanceWei }) => total + BigInt(balanceWei ?? 0), 0n);
  const lasts =
    daysOfGasLeft === null ? "Unknown" : daysOfGasLeft > 365 ? "Over a year" : formatSpan(daysOfGasLeft * 86_400);
  return (
    <>
      {ready ? (
        <Alert color="teal" title="Ready" icon={<CircleCheck size={18} />}>
          It follows the chain, and can judge and submit.
        </Alert>
      ) : (
        <Alert color="red" title="Not ready" icon={<CircleAlert size={18} />}>
          <Notes notes={reasons} />
        </Alert>
      )}
      {warnings.length > 0 && (
        <Alert color="yellow" title="Needs attention" icon={<TriangleAlert size={18} />}>
          <Notes notes={warnings} />
        </Alert>
      )}
      <dl className="panel stats">
        <Stat
          label="Lag"
          value={lagBlocks === null ? "Unknown" : counted(lagBlocks, "block")}
          note={
            head !== null &&
            (lagBlocks && lagSeconds
              ? `${formatSpan(lagSeconds)} behind the chain`
              : `The chain is at block ${formatCount(head)}`)
          }
        />
        <Stat
          label="Open requests"
          value={formatCount(open)}
          note={open > 0 ? `The oldest for ${formatSpan(oldestOpenSeconds)}` : "None is waiting"}
        />
        <Stat
          label="Balance"
          value={senders.some(({ balanceWei }) => balanceWei === null) ? "Unknown" : formatUnits(balance, 18, 4)}
          note="Of the native coin, for gas"
        />
        <Stat
          label="Balance lasts"
          value={lasts}
          note={daysOfGasLeft === null ? "No gas was used in the last week" : "At the last week's use"}
        />
      </dl>
    </>
  );
}

function Node({ status }: { status: Status | undefined }) {
  const { oracle, manager, functionsRouter, signer, signers, threshold, fee, organizations } = useInfo();
  const address = (value: string | null) => value && <Hex value={value} kind="address" />;
  const senders = status?.senders.map(({ address: sender, balanceWei }) => (
    <div key={sender}>
      {address(sender)} {balanceWei !== null && `holds ${formatUnits(balanceWei, 18, 4)}`}
    </div>
  ));
  return (
    <Panel title="This node">
      <Facts
        of={{
          "Oracle contract": address(oracle),
          Manager: address(manager),
          "Functions router": address(functionsRouter),
          Signer: address(signer),
          Senders: senders,
          Quorum: `${threshold} of ${counted(signers.length, "signer")}`,
          "Gas price": status && `${formatUnits(status.gasPriceWei, 9, 4)} gwei`,
          Fee: fee === "0" ? "None" : `${formatUnits(fee, 18)} of the native coin`,
          Serves:
            organizations === "all" ? "All organizations" : `Organizations ${organizations.join(", ") || "(none)"}`,
        }}
      />
    </Panel>
  );
}
