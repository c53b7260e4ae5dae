import Download from "lucide-solid/icons/download";
import { createSignal, For, type JSX, Show } from "solid-js";
import { nameOf } from "../../../../shared/base/paths/names.ts";
import { analyseCompose } from "../../../../shared/stack/path-doctor/compose/analyse.ts";
import type { ComposeReport } from "../../../../shared/stack/path-doctor/schemas.ts";
import { action } from "../../../base/action.ts";
import { saveText } from "../../../base/object-url.ts";
import { Button } from "../../../kit/button.tsx";
import { Code } from "../../../kit/code.tsx";
import { Checkbox, Form } from "../../../kit/fields.tsx";
import { Badge, Card, Disclosure } from "../../../kit/layout.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";
import { type Column, Table } from "../../../kit/table.tsx";
import { ComposeFiles, composeFiles } from "./compose-files.tsx";
import { BulletList, Findings } from "./findings.tsx";

const COLUMNS: Column<ComposeReport["mounts"][number]>[] = [
  { title: "Service", names: true, cell: ({ service }) => <span class="name">{service}</span> },
  {
    title: "On the host",
    cell: ({ source, isNas }) => (
      <span class="name">
        {source} {isNas && <Badge tone="info">NAS</Badge>}
      </span>
    ),
  },
  { title: "In the container", cell: ({ target }) => <span class="name">{target}</span> },
];

export function ComposeAnalysis(): JSX.Element {
  const [nas, setNas] = createSignal(false);
  const analysis = action(async () => analyseCompose({ files: composeFiles(), nas: nas() }));
  return (
    <>
      <Card title="Your compose files" about="They are read in this page, and sent nowhere.">
        <Form onSubmit={analysis.run}>
          <ComposeFiles />
          <Checkbox label="My folders are on a NAS" checked={nas()} onChange={setNas} />
          <div class="row">
            <Button submit look="primary" disabled={composeFiles().length === 0}>
              Analyse
            </Button>
          </div>
        </Form>
        <Failure message={analysis.error() ?? analysis.result()?.reason} />
      </Card>
      <Show when={analysis.result()?.recognised && analysis.result()} keyed>
        {(report) => <Analysis report={report} />}
      </Show>
    </>
  );
}

function Analysis(props: { report: ComposeReport }): JSX.Element {
  const { findings, mounts, corrected, changes, afterwards } = props.report;
  return (
    <>
      <Card title="What the mounts do">
        <Show
          when={findings.length > 0}
          fallback={<Notice tone="good">The mounts agree, and allow hard links.</Notice>}
        >
          <Findings findings={findings} />
        </Show>
        <Disclosure title="The mounts that were read">
          <Table label="Mounts" columns={COLUMNS} rows={mounts} />
        </Disclosure>
      </Card>
      <Show when={corrected.length > 0}>
        <Card title="Corrected YAML">
          <BulletList lines={changes} />
          <For each={corrected}>{(file) => <CorrectedFile {...file} />}</For>
          <BulletList lines={afterwards} />
        </Card>
      </Show>
    </>
  );
}

function CorrectedFile(props: { name: string; text: string }): JSX.Element {
  return (
    <>
      <div class="row spread">
        <h3 class="name">{props.name}</h3>
        <Button small icon={Download} onClick={() => saveText(nameOf(props.name), props.text)}>
          Save
        </Button>
      </div>
      <Code label={props.name} text={props.text} />
    </>
  );
}
