import RefreshCw from "lucide-solid/icons/refresh-cw";
import ScrollText from "lucide-solid/icons/scroll-text";
import { batch, createSignal, type JSX, Show } from "solid-js";
import type { LogEntry, LogQuery } from "../../../shared/api/system.ts";
import { LOG_LEVELS } from "../../../shared/plan/settings/agent.ts";
import { api } from "../../base/connection/session.ts";
import { createPagedQuery, QueryTable } from "../../base/query.tsx";
import { capitalised } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Code } from "../../kit/code.tsx";
import { Select, TextField } from "../../kit/fields.tsx";
import { Card, Disclosure } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import { badgeColumn, type Column } from "../../kit/table.tsx";
import type { Tone } from "../../kit/tone.ts";

const TONES: Record<LogEntry["level"], Tone> = { DEBUG: "neutral", INFO: "info", WARN: "warning", ERROR: "danger" };

const COLUMNS: Column<LogEntry>[] = [
  {
    title: "Time",
    fit: "tight",
    cell: (entry) => <span class="figures muted small">{new Date(entry.timestamp).toLocaleTimeString()}</span>,
  },
  badgeColumn("Level", ({ level }) => [TONES[level], capitalised(level.toLowerCase())]),
  { title: "Source", fit: "tight", cell: (entry) => <span class="muted small">{entry.source}</span> },
  {
    title: "Message",
    names: true,
    cell: (entry) => (
      <div class="small">
        <p class="name">{entry.message}</p>
        <Show when={entry.meta}>
          <Disclosure title="Details">
            <Code label="the details" text={JSON.stringify(entry.meta, null, 2)} />
          </Disclosure>
        </Show>
      </div>
    ),
  },
];

export function LogCard(): JSX.Element {
  const [query, setQuery] = createSignal<Partial<LogQuery>>({ level: "debug" });
  const log = createPagedQuery((page) => api.logs({ query: { ...query(), ...page } }));
  const ask = (change: Partial<LogQuery>): void =>
    batch(() => {
      setQuery({ ...query(), ...change });
      log.setOffset(0);
    });
  const empty = <Empty icon={ScrollText} title="No entry matches" />;
  return (
    <Card title="Log" actions={<Button icon={RefreshCw} label="Read the log again" onClick={log.refresh} />}>
      <div class="row bottom">
        <div class="grow">
          <TextField label="Search" type="search" value={query().search ?? ""} onInput={(search) => ask({ search })} />
        </div>
        <Select
          label="From level"
          value={query().level ?? "debug"}
          options={LOG_LEVELS.map((value) => ({ value, label: capitalised(value) }))}
          onChange={(level) => ask({ level })}
        />
        <Select
          label="Day, in UTC"
          value={query().day ?? ""}
          options={[
            { value: "", label: "The latest" },
            ...(log.value()?.days ?? []).map((value) => ({ value, label: value })),
          ]}
          onChange={(day) => ask({ day: day || undefined })}
        />
      </div>
      <QueryTable label="Log entries" columns={COLUMNS} from={log} empty={empty} />
    </Card>
  );
}
