import { For } from "solid-js";
import { Badge } from "../../kit/layout.tsx";
import type { Column } from "../../kit/table.tsx";
import { lossLabel } from "../../plan/losses.tsx";
import type { FileRow } from "./worker.ts";

/** What the work loses, or for a file that is left alone, what it would. */
export const lossColumn: Column<FileRow> = {
  title: "Loses",
  cell: (row) =>
    row.losses.length + row.toAllow.length > 0 && (
      <div class="row">
        <For each={row.action === "refuse" ? row.toAllow : row.losses}>
          {(kind) => <Badge tone={row.action === "refuse" ? "danger" : "warning"}>{lossLabel(kind)}</Badge>}
        </For>
      </div>
    ),
};
