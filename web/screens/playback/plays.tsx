import ListVideo from "lucide-solid/icons/list-video";
import { createEffect, createSignal, type JSX, on } from "solid-js";
import { formatBitrate } from "../../../shared/base/text/units.ts";
import { PLAY_METHODS, type Play, type PlayMethod } from "../../../shared/plan/playback/play.ts";
import { causesOfPlay } from "../../../shared/plan/playback/report/faults.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { createPagedQuery, QueryTable } from "../../base/query.tsx";
import { dotted, formatTime } from "../../base/words.ts";
import { Select } from "../../kit/fields.tsx";
import { Card, TextLines } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import { badgeColumn, type Column } from "../../kit/table.tsx";
import { players } from "../../settings/players/known.ts";
import { METHODS, methodBadge } from "./methods.ts";

const METHOD_OPTIONS = [
  { value: "" as const, label: "Every method" },
  ...PLAY_METHODS.map((value) => ({ value, label: METHODS[value].label })),
];

const COLUMNS: Column<Play>[] = [
  { title: "File", names: true, cell: (play) => <FileName path={play.path} /> },
  {
    title: "Who and when",
    cell: (play) => (
      <TextLines of={[play.playerName]} notes={[dotted(play.user, play.remote && "remote"), formatTime(play.at)]} />
    ),
  },
  badgeColumn("Method", ({ method }) => methodBadge(method)),
  {
    title: "Why",
    cell: (play) => (
      <TextLines
        notes={[
          dotted(...causesOfPlay(play)),
          play.version && `The version “${play.version}”`,
          play.rateLimited && play.bitrate !== null && `Sent at ${formatBitrate(play.bitrate)}`,
        ]}
      />
    ),
  },
];

export function PlaysCard(props: { player: string; follow(): void; onPlayer(id: string): void }): JSX.Element {
  const [method, setMethod] = createSignal<PlayMethod | "">("");
  const plays = createPagedQuery((page) => {
    props.follow();
    return api.playback({ query: { player: props.player || undefined, method: method() || undefined, ...page } });
  });
  createEffect(on([method, () => props.player], () => plays.setOffset(0), { defer: true }));
  const filters = (
    <>
      <Select
        label="Player"
        bare
        value={props.player}
        options={[
          { value: "", label: "Every player" },
          ...players().map(({ player, playerName }) => ({ value: player, label: playerName })),
        ]}
        onChange={props.onPlayer}
      />
      <Select label="Method" bare value={method()} options={METHOD_OPTIONS} onChange={setMethod} />
    </>
  );
  return (
    <Card title="Plays" actions={filters}>
      <QueryTable
        label="Plays"
        columns={COLUMNS}
        from={plays}
        empty={<Empty icon={ListVideo} title={props.player || method() ? "No play matches" : "No play is on record"} />}
      />
    </Card>
  );
}
