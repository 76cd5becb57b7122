import { Loader, Text, Timeline } from "@mantine/core";
import { Check, TriangleAlert, X } from "lucide-react";
import type { ReactNode } from "react";
import { asSentence } from "../format.js";
import { Hex } from "../parts/values.js";
import type { Standing } from "./standing.js";

interface Step {
  title: string;
  mark: keyof typeof MARKS;
  note?: ReactNode;
}

const MARKS = {
  done: { color: "teal.8", bullet: <Check size={14} strokeWidth={3} /> },
  failed: { color: "red.8", bullet: <X size={14} strokeWidth={3} /> },
  trouble: { color: "orange.8", bullet: <TriangleAlert size={13} /> },
  working: { color: "brand", bullet: <Loader size={12} color="white" /> },
  ahead: { color: "gray", bullet: undefined },
};

function stepsOf({ status, request }: Standing, pays: boolean): Step[] {
  const link = (hash: string | null | undefined) => hash && <Hex value={hash} kind="tx" />;
  const reason = request?.reason && asSentence(request.reason);
  const asked: Step = { title: "Asked", mark: "done", note: link(request?.requestTransaction) };
  if (status === "failed") return [asked, { title: "The rule is not met", mark: "failed", note: reason }];
  if (status === "errored") return [asked, { title: "It could not be judged", mark: "trouble", note: reason }];
  if (status === "expired") return [asked, { title: "It expired without a result", mark: "trouble", note: reason }];

  const last = pays ? "Paid" : "Recorded";
  if (status === "pending") {
    const judged = Boolean(request?.outcome);
    const waiting = request ? reason : "Waiting for the oracle to see the request.";
    return [
      asked,
      judged ? { title: "Judged", mark: "done" } : { title: "Being judged", mark: "working", note: waiting },
      { title: "Result on chain", mark: judged ? "working" : "ahead" },
      { title: last, mark: "ahead" },
    ];
  }
  return [
    asked,
    { title: "Judged", mark: "done", note: "The rule is met." },
    { title: "Result on chain", mark: "done", note: link(request?.transaction) },
    status === "passed"
      ? {
          title: last,
          mark: "done",
          note: request?.paidTransaction !== request?.transaction && link(request?.paidTransaction),
        }
      : { title: pays ? "Not paid yet" : "Not delivered yet", mark: "trouble", note: request?.unpaidReason },
  ];
}

export function ClaimProgress({ standing, pays }: { standing: Standing; pays: boolean }) {
  const steps = stepsOf(standing, pays);
  return (
    <Timeline
      active={steps.findLastIndex(({ mark }) => mark !== "ahead")}
      bulletSize={22}
      lineWidth={2}
      aria-live="polite"
    >
      {steps.map(({ title, mark, note }, at) => (
        <Timeline.Item
          key={at}
          {...MARKS[mark]}
          mt={at && "md"}
          title={
            <Text size="sm" fw={600} c={mark === "ahead" ? "dimmed" : undefined}>
              {title}
            </Text>
          }
        >
          {note && (
            <Text component="div" size="sm" c="dimmed" mt={-4}>
              {note}
            </Text>
          )}
        </Timeline.Item>
      ))}
    </Timeline>
  );
}
