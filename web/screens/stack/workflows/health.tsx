import { type JSX, Show } from "solid-js";
import type { ServiceHealth } from "../../../../shared/stack/workflows/schemas.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { linkTo } from "../../../base/router.ts";
import { Button } from "../../../kit/button.tsx";
import { Card, TextLines } from "../../../kit/layout.tsx";
import { Failure, Loading, Notice } from "../../../kit/notice.tsx";
import { badgeColumn, type Column, Table } from "../../../kit/table.tsx";
import type { Tone } from "../../../kit/tone.ts";

const LEVELS: Record<ServiceHealth["status"], [Tone, string]> = {
  ok: ["good", "Well"],
  warning: ["warning", "Warning"],
  error: ["danger", "Error"],
  down: ["danger", "Down"],
};

const COLUMNS: Column<ServiceHealth>[] = [
  { title: "Service", names: true, cell: ({ label, version = "" }) => `${label} ${version}` },
  badgeColumn("Status", ({ status }) => LEVELS[status]),
  {
    title: "Details",
    fit: "wide",
    cell: ({ problems, facts }) => (
      <TextLines of={problems.map(({ message }) => message)} notes={[facts.join(" · ")]} />
    ),
  },
];

export function Health(): JSX.Element {
  const check = action(() => api.stackHealth({ query: {} }));
  void check.run();
  const again = (
    <Button small busy={check.isBusy()} onClick={check.run}>
      Check again
    </Button>
  );
  return (
    <Card title="Health" about="What each service says of itself, just now." actions={again}>
      <Failure message={check.error()} />
      <Show when={check.result()} fallback={check.isBusy() && <Loading>Asking each service…</Loading>} keyed>
        {({ services }) => (
          <>
            <Table label="Services" columns={COLUMNS} rows={services} />
            <Show when={services.length === 1}>
              <Notice tone="info" button={{ text: "Add one", href: linkTo("settings", "services") }}>
                No other service is connected.
              </Notice>
            </Show>
          </>
        )}
      </Show>
    </Card>
  );
}
