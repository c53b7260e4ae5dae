import { For, type JSX } from "solid-js";
import type { QueuedJobs } from "../../shared/api/jobs.ts";
import { nameOf } from "../../shared/base/paths/names.ts";
import { linkTo } from "../base/router.ts";
import { onPage } from "../base/wording.ts";
import { counted } from "../base/words.ts";
import { Notice } from "../kit/notice.tsx";

const MOST_REFUSALS_SHOWN = 10;

export function Refusals(props: { of: QueuedJobs["refused"] }): JSX.Element {
  return (
    <For each={props.of.slice(0, MOST_REFUSALS_SHOWN)}>
      {(refusal) => (
        <p class="small">
          <strong class="name">{nameOf(refusal.path)}</strong>: {onPage(refusal)}
        </p>
      )}
    </For>
  );
}

/** What became of a request for many jobs. */
export function QueuedNotice(props: { of: QueuedJobs }): JSX.Element {
  const refused = (): number => props.of.refused.length;
  return (
    <Notice tone={refused() > 0 ? "warning" : "good"} button={{ text: "Open the queue", href: linkTo("queue") }}>
      <p>
        Queued {counted(props.of.jobs.length, "job")}.{refused() > 0 && ` It left out ${counted(refused(), "file")}.`}
      </p>
      <Refusals of={props.of.refused} />
    </Notice>
  );
}
