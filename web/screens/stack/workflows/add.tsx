import { createSignal, type JSX, Show } from "solid-js";
import type { AddReport, AddRequest } from "../../../../shared/stack/workflows/schemas.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { createQuery, Loaded } from "../../../base/query.tsx";
import { Button } from "../../../kit/button.tsx";
import { Checkbox, Form, type Option, Select, TextField } from "../../../kit/fields.tsx";
import { Card, TextLines } from "../../../kit/layout.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";
import { type Column, Table } from "../../../kit/table.tsx";

type Destination = Pick<AddRequest, "kind"> & { instance: string };
type Ask = (change: Partial<AddRequest>) => void;

const TONES = {
  planned: "info",
  added: "good",
  exists: "info",
  ambiguous: "warning",
  "needs-choice": "warning",
  "not-found": "warning",
} as const;

const optionsOf = (names: string[], chosen?: string): Option[] => [
  ...(chosen ? [] : [{ value: "", label: "Choose…" }]),
  ...names.map((name) => ({ value: name, label: name })),
];

function Matches(props: { report: AddReport; ask: Ask }): JSX.Element {
  const columns: Column<AddReport["matches"][number]>[] = [
    { title: "Title", names: true, cell: ({ name }) => <TextLines of={[name]} /> },
    { title: "About", fit: "wide", cell: ({ overview }) => <TextLines notes={[overview]} /> },
    {
      title: "Choice",
      bare: true,
      fit: "tight",
      cell: ({ name, term, inLibrary }) =>
        inLibrary ? (
          "In the library"
        ) : (
          <Button small label={`Choose ${name}`} onClick={() => props.ask({ term })}>
            Choose
          </Button>
        ),
    },
  ];
  return <Table label="Matches" columns={columns} rows={props.report.matches} />;
}

function Choices(props: { report: AddReport; search: boolean; ask: Ask }): JSX.Element {
  const { matches, profile, profiles, rootFolder, rootFolders, status } = props.report;
  // Exactly what is shown is added, whatever the defaults are by then.
  const ask: Ask = (change) => props.ask({ term: matches[0]?.term, profile, rootFolder, ...change });
  return (
    <>
      <div class="columns">
        <Select
          label="Quality profile"
          value={profile ?? ""}
          options={optionsOf(profiles, profile)}
          onChange={(name) => ask({ profile: name })}
        />
        <Select
          label="Root folder"
          value={rootFolder ?? ""}
          options={optionsOf(rootFolders, rootFolder)}
          onChange={(path) => ask({ rootFolder: path })}
        />
      </div>
      <Checkbox label="Search for it at once" checked={props.search} onChange={(search) => ask({ search })} />
      <div class="row">
        <Button look="primary" disabled={status !== "planned"} onClick={() => ask({ apply: true })}>
          Add it
        </Button>
      </div>
    </>
  );
}

function AddForm(props: { destinations: Destination[] }): JSX.Element {
  const [instance, setInstance] = createSignal(props.destinations[0]?.instance ?? "");
  const [term, setTerm] = createSignal("");
  let request: AddRequest = { kind: "film", term: "" };
  const add = action(() => api.addTitle({ body: request }));
  const ask: Ask = (change) => {
    request = { ...request, apply: false, ...change };
    void add.run();
  };
  function find(): void {
    if (add.isBusy()) return;
    request = { kind: "film", term: term(), ...props.destinations.find((each) => each.instance === instance()) };
    ask({});
  }
  return (
    <>
      <Form onSubmit={find}>
        <div class="columns">
          <Select
            label="What"
            value={instance()}
            options={props.destinations.map((each) => ({
              value: each.instance,
              label: `A ${each.kind}, to ${each.instance}`,
            }))}
            onChange={setInstance}
          />
          <TextField label="Title or id" placeholder="Film (2020), or tt0133093" value={term()} onInput={setTerm} />
        </div>
        <div class="row">
          <Button submit busy={add.isBusy()} disabled={!term().trim()}>
            Find
          </Button>
        </div>
      </Form>
      <Failure message={add.error()} />
      <Show when={add.result()} keyed>
        {(report) => (
          <>
            <Notice tone={TONES[report.status]}>
              <TextLines of={[report.summary]} />
            </Notice>
            <Show when={report.status === "ambiguous"}>
              <Matches report={report} ask={ask} />
            </Show>
            <Show when={report.status === "planned" || report.status === "needs-choice"}>
              <Choices report={report} search={request.search !== false} ask={ask} />
            </Show>
          </>
        )}
      </Show>
    </>
  );
}

export function AddTitleTab(): JSX.Element {
  const destinations = createQuery(async () =>
    (await api.services({ query: {} })).items.flatMap(({ name, kind, url }): Destination[] =>
      url && (kind === "radarr" || kind === "sonarr")
        ? [{ instance: name, kind: kind === "radarr" ? "film" : "series" }]
        : [],
    ),
  );
  return (
    <Card title="Add a film or a series">
      <Loaded from={destinations}>
        {(all) => (
          <Show
            when={all().length > 0}
            fallback={<Notice tone="info">Connect Sonarr or Radarr under Settings first.</Notice>}
          >
            <AddForm destinations={all()} />
          </Show>
        )}
      </Loaded>
    </Card>
  );
}
