import type { JSX } from "solid-js";
import type { JanitorFinding, JanitorReport } from "../../../../shared/stack/workflows/schemas.ts";
import { STATUS_TEXTS } from "../../../../shared/stack/workflows/words.ts";
import { capitalised } from "../../../base/words.ts";
import { TextLines } from "../../../kit/layout.tsx";
import { Notice } from "../../../kit/notice.tsx";
import type { Tone } from "../../../kit/tone.ts";

const TONES: Record<JanitorFinding["status"], Tone> = {
  planned: "accent",
  reported: "warning",
  waiting: "neutral",
  "over-limit": "neutral",
  done: "good",
  gone: "neutral",
  failed: "danger",
  skipped: "neutral",
};

export const statusBadge = ({ status }: Pick<JanitorFinding, "status">): [Tone, string] => [
  TONES[status],
  capitalised(STATUS_TEXTS[status]),
];

export const plannedKeys = (items: readonly Pick<JanitorFinding, "key" | "status">[]): string[] =>
  items.filter(({ status }) => status === "planned").map(({ key }) => key);

export function ReportSummary(props: { report: Pick<JanitorReport, "summary" | "ok" | "notes"> }): JSX.Element {
  return (
    <Notice tone={props.report.ok ? "info" : "danger"}>
      <TextLines of={[props.report.summary, ...props.report.notes]} />
    </Notice>
  );
}
