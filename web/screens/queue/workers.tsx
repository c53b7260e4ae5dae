import { For, type JSX, onCleanup, Show } from "solid-js";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import type { WorkerJson } from "../../../shared/api/workers.ts";
import { formatCount } from "../../../shared/base/text/units.ts";
import { jobChanges } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { fieldOnPage } from "../../base/wording.ts";
import { Card, TextLines } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { badgeColumn, type Column, Table } from "../../kit/table.tsx";

const LOOK_EVERY_MS = 3000;

const meansOf = ({ cores, gpuEncoders, ocrLanguages }: WorkerJson): string =>
  [formatCount(cores, "core"), gpuEncoders.join(", ") || "no GPU", `OCR: ${ocrLanguages.join(", ")}`].join(" · ");

const COLUMNS: Column<WorkerJson>[] = [
  {
    title: "Worker",
    names: true,
    cell: (worker) => (
      <TextLines of={[worker.isAgent ? `${worker.name} (the agent)` : worker.name]} notes={[meansOf(worker)]} />
    ),
  },
  {
    title: "Running",
    fit: "wide",
    cell: (worker) => (
      <div class="stack tight">
        <For each={worker.jobs}>{({ path }) => <div class="name">{path}</div>}</For>
        <Show when={worker.problem}>
          <p class="name small toned" data-tone="warning">
            {fieldOnPage(worker.problem, worker.problemParts)}
          </p>
        </Show>
      </div>
    ),
  },
  badgeColumn("State", ({ online, jobs }) =>
    online ? ["good", jobs.length > 0 ? "Working" : "Idle"] : ["warning", "Offline"],
  ),
];

/** Only an agent with Redis has workers. */
export function WorkersCard(): JSX.Element {
  const workers = createQuery(() => {
    jobChanges();
    return api.workers({ query: { limit: LARGEST_PAGE } });
  }, "name");
  const isUsed = (): boolean => (workers.value()?.redis ?? "off") !== "off";
  const timer = setInterval(() => isUsed() && workers.refresh(), LOOK_EVERY_MS);
  onCleanup(() => clearInterval(timer));
  return (
    <Show when={isUsed()}>
      <Card title="Workers" about="“playfit worker” on another machine adds one.">
        <Show when={workers.value()?.redis === "unreachable"}>
          <Notice tone="warning">Redis cannot be reached, so no worker gets a job; check that it runs.</Notice>
        </Show>
        <Show when={workers.value()?.total}>
          <Table label="Workers" columns={COLUMNS} rows={workers.value()?.items ?? []} />
        </Show>
      </Card>
    </Show>
  );
}
