import { For, type JSX } from "solid-js";
import type { Hardware } from "../../../shared/api/system.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { Stats } from "../../kit/charts.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import { badgeColumn, type Column, Table } from "../../kit/table.tsx";

type Encoder = Hardware["encoders"][number];

const ABILITIES = { "encode-h264": "encode H.264", "encode-hevc": "encode HEVC", "tone-map": "turn HDR into SDR" };

const COLUMNS: Column<Encoder>[] = [
  {
    title: "Encoder",
    names: true,
    cell: ({ name, device }) => <code>{[name, device].filter(Boolean).join(" on ")}</code>,
  },
  badgeColumn("Trial", ({ present, available }) =>
    available ? ["good", "Works"] : present ? ["warning", "Failed"] : ["neutral", "Not in this ffmpeg"],
  ),
  {
    title: "What ffmpeg said",
    cell: ({ present, problem }) => present && problem && <span class="name muted small">{problem}</span>,
  },
];

export function HardwareCard(): JSX.Element {
  const hardware = createQuery(() => api.hardware());
  return (
    <Card
      title="Hardware"
      about="Each hardware encoder is tried on a few frames. Where none works, the processor does the encoding."
    >
      <Loaded from={hardware} waiting="Trying the encoders…">
        {(found) => (
          <>
            <Stats
              stats={[
                { label: "ffmpeg", figure: found().ffmpeg.version.replace(/-.*/, ""), remark: found().ffmpeg.kind },
                { label: "Cores", figure: String(found().cores) },
                { label: "Memory", figure: formatBytes(found().memory) },
                {
                  label: "Working GPU encoders",
                  figure: String(found().encoders.filter(({ available }) => available).length),
                },
              ]}
            />
            <div class="row">
              <For each={found().abilities}>
                {({ name, available }) => (
                  <Badge tone={available ? "good" : "warning"}>
                    {available ? "Can" : "Cannot"} {ABILITIES[name]}
                  </Badge>
                )}
              </For>
            </div>
            <Table label="Hardware encoders" columns={COLUMNS} rows={found().encoders} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
