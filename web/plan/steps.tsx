import { For, type JSX, Show } from "solid-js";
import { containerName } from "../../shared/media/containers/containers.ts";
import { codecName } from "../../shared/media/info/codecs.ts";
import { hasReason, type Reason, summarizeReasons } from "../../shared/plan/devices/reason.ts";
import type { Target } from "../../shared/plan/devices/target.ts";
import { whyLeftAlone } from "../../shared/plan/planner/left-alone.ts";
import { otherWarnings } from "../../shared/plan/planner/loss.ts";
import type { Warning } from "../../shared/plan/planner/plan.ts";
import type { PlanJson, StreamJson } from "../../shared/plan/planner/plan-json.ts";
import { onPage } from "../base/wording.ts";
import { capitalised, sentence } from "../base/words.ts";
import { Badge } from "../kit/layout.tsx";
import { Notice } from "../kit/notice.tsx";
import { type Column, Table } from "../kit/table.tsx";
import type { Tone } from "../kit/tone.ts";
import { Losses } from "./losses.tsx";

type PlanRow = { now: string; verb: string; tone: Tone; after?: string; reasons: readonly Reason[] };

const VERBS: Record<StreamJson["action"], [string, Tone]> = {
  copy: ["Copy", "neutral"],
  convert: ["Convert", "info"],
  ocr: ["Read as text", "info"],
  extract: ["Save beside", "accent"],
  drop: ["Leave out", "warning"],
};

const reasonsInBrief = (reasons: readonly Reason[]): string[] =>
  summarizeReasons(reasons).map((said) => sentence(onPage(said)));

function rowsOf({ container: { from, to }, streams, reasons, action }: PlanJson): PlanRow[] {
  const moves = from !== to;
  const file: PlanRow = {
    now: `${capitalised(containerName(from))} file`,
    ...(moves ? { verb: "Repack", tone: "accent", after: containerName(to) } : { verb: "Keep", tone: "neutral" }),
    reasons: action === "refuse" ? [] : reasons,
  };
  const ofStream = (stream: StreamJson, at: number, all: StreamJson[]): PlanRow => {
    const [verb, tone] = VERBS[stream.action];
    const earlier = all.slice(0, at).filter(({ index }) => index === stream.index);
    const isNew = (reason: Reason): boolean => !earlier.some((each) => hasReason(each, reason));
    const inside = stream.action === "ocr" ? codecName(stream.to ?? "") : stream.becomes;
    return {
      verb,
      tone,
      reasons: stream.reasons.filter(isNew),
      now: earlier.length > 0 ? "The same track, also" : stream.description || capitalised(stream.type),
      after: stream.sidecar ? `A ${stream.sidecar} file` : inside,
    };
  };
  return [file, ...streams.toSorted((a, b) => a.index - b.index).map(ofStream)];
}

const COLUMNS: Column<PlanRow>[] = [
  { title: "Now", names: true, cell: (step) => <span class="name">{step.now}</span> },
  { title: "Change", fit: "tight", cell: (step) => <Badge tone={step.tone}>{step.verb}</Badge> },
  { title: "After", cell: (step) => step.after && <span class="name">{step.after}</span> },
  {
    title: "Why",
    fit: "wide",
    cell: (step) =>
      step.reasons.length > 0 && (
        <ul class="muted small">
          <For each={reasonsInBrief(step.reasons)}>{(text) => <li>{text}</li>}</For>
        </ul>
      ),
  },
];

/** A plan in full: what it loses, then each stream before and after, and why. */
export function PlanSteps(props: { plan: PlanJson; target?: Target }): JSX.Element {
  return (
    <>
      <Losses of={props.plan.losses} target={props.target} />
      <Show when={props.plan.action === "refuse"}>
        <Notice tone={whyLeftAlone(props.plan) ? "info" : "danger"}>
          {reasonsInBrief(props.plan.reasons.slice(0, 1))}
        </Notice>
      </Show>
      <Table label="The plan" columns={COLUMNS} rows={props.plan.streams.length > 0 ? rowsOf(props.plan) : []} />
      <Warnings of={otherWarnings(props.plan)} />
    </>
  );
}

export function Warnings(props: { of: readonly Warning[] }): JSX.Element {
  return (
    <Show when={props.of.length > 0}>
      <Notice tone="warning">
        <ul classList={{ bullets: props.of.length > 1 }}>
          <For each={props.of}>{(warning) => <li>{sentence(onPage(warning))}</li>}</For>
        </ul>
      </Notice>
    </Show>
  );
}
