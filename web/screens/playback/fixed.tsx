import { createSignal, type JSX, Show } from "solid-js";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import { FileName } from "../../base/file-name.tsx";
import { dotted, formatTime } from "../../base/words.ts";
import { Card, TextLines } from "../../kit/layout.tsx";
import { badgeColumn, type Column, PagedTable } from "../../kit/table.tsx";
import { JobDetails } from "../queue/details.tsx";
import { whereOf } from "./fixes.tsx";
import { methodBadge } from "./methods.ts";

type Fixed = PlaybackReport["fixed"][number];

export function FixedCard(props: { fixed: Fixed[] }): JSX.Element {
  const [opened, setOpened] = createSignal<string>();
  const columns: Column<Fixed>[] = [
    { title: "Film", names: true, cell: (each) => <FileName path={each.path} onClick={() => setOpened(each.job)} /> },
    { title: "Fixed", cell: (each) => <TextLines notes={[`Fixed ${whereOf(each.version)}`, formatTime(each.at)]} /> },
    badgeColumn("Next play", ({ next }) => (next ? methodBadge(next) : ["neutral", "Not played since"])),
    {
      title: "Player",
      cell: ({ player, causes, choseOriginal }) => (
        <TextLines
          of={[player]}
          notes={[choseOriginal && "It played the original, not the version.", dotted(...causes)]}
        />
      ),
    },
  ];
  return (
    <Show when={props.fixed.length > 0}>
      <Card title="After a fix" about="How each fixed film played the next time.">
        <PagedTable label="Fixed films" columns={columns} rows={props.fixed} />
        <Show when={opened()} keyed>
          {(id) => <JobDetails id={id} onClose={() => setOpened()} />}
        </Show>
      </Card>
    </Show>
  );
}
