import { without } from "es-toolkit";
import Check from "lucide-solid/icons/check";
import Star from "lucide-solid/icons/star";
import X from "lucide-solid/icons/x";
import { createMemo, createSignal, For, type JSX, Show } from "solid-js";
import { containerName } from "../../../shared/media/containers/containers.ts";
import { describeStream } from "../../../shared/media/info/describe.ts";
import type { MediaInfo, Stream } from "../../../shared/media/info/media-info.ts";
import type { Device } from "../../../shared/plan/devices/device.ts";
import { streamReasons } from "../../../shared/plan/devices/playback.ts";
import { type Reason, summarizeReasons } from "../../../shared/plan/devices/reason.ts";
import { unplayedReasons } from "../../../shared/plan/planner/container-choice.ts";
import { onPage } from "../../base/wording.ts";
import { capitalised, sentence } from "../../base/words.ts";
import { Button, Mark } from "../../kit/button.tsx";
import { Checkbox } from "../../kit/fields.tsx";
import { Notice } from "../../kit/notice.tsx";
import { type Column, Table } from "../../kit/table.tsx";
import { type DeviceGroup, grouped } from "../../settings/devices/names.ts";
import { choices } from "./choices.ts";
import type { Film } from "./film.tsx";

const MOST_DEVICE_COLUMNS = 7;

/** The first row is the container. */
type GridRow = { name: string; stream?: Stream };
type Cell = { row: GridRow; group: string };

/** Streams against devices: what plays as the file is now. */
export function PlayGrid(props: { film: Film; media: MediaInfo; isBusy: boolean }): JSX.Element {
  const { media } = props;
  const rows: GridRow[] = [
    { name: `${capitalised(containerName(media.container))} file` },
    ...media.streams
      .filter(({ type }) => type !== "attachment" && type !== "data")
      .map((stream) => ({ name: describeStream(stream), stream })),
  ];
  const groups = createMemo(() => grouped(choices().target, MOST_DEVICE_COLUMNS));
  const [asked, setAsked] = createSignal<Cell>();

  const reasonsOf = ({ stream }: GridRow, device: Device): Reason[] =>
    stream
      ? streamReasons(device, stream, media.container, choices().settings.passthrough, choices().target)
      : unplayedReasons([device], media.container);
  const why = ({ row, group }: Cell): string[] => {
    const members = groups().find(({ name }) => name === group)?.members ?? [];
    return summarizeReasons(members.flatMap((device) => reasonsOf(row, device))).map((text) => sentence(onPage(text)));
  };
  const mark = (row: GridRow, { name, members }: DeviceGroup): JSX.Element => {
    const playing = members.filter((device) => reasonsOf(row, device).length === 0).length;
    const isAsked = (): boolean => asked()?.row === row && asked()?.group === name;
    return playing === members.length ? (
      <Mark tone="good" label="Plays">
        <Check size={16} />
      </Mark>
    ) : (
      <Mark
        tone={playing > 0 ? "warning" : "danger"}
        label={`${playing > 0 ? `${playing}/${members.length} play it. ` : ""}${why({ row, group: name }).join(" ")}`}
        pressed={isAsked()}
        onClick={() => setAsked(isAsked() ? undefined : { row, group: name })}
      >
        {playing > 0 ? `${playing}/${members.length}` : <X size={16} />}
      </Mark>
    );
  };
  const first: Column<GridRow> = {
    title: "The original",
    names: true,
    cell: (row) => <TrackName film={props.film} row={row} media={media} isBusy={props.isBusy} />,
  };
  const columns = createMemo(() => [
    first,
    ...groups().map((group): Column<GridRow> => ({ title: group.name, fit: "mark", cell: (row) => mark(row, group) })),
  ]);
  const answer = (): string[] => [asked() ?? []].flat().flatMap(why);
  return (
    <div class="stack snug">
      <Table label={`What plays of ${props.film.file.name}`} grid columns={columns()} rows={rows} />
      <Show
        when={answer().length > 0}
        fallback={
          <p class="muted small">
            Pick a cross to see why. Untick a track to leave it out, or star it to make it the default.
          </p>
        }
      >
        <Notice tone="info">
          <For each={answer()}>{(text) => <p>{text}</p>}</For>
        </Notice>
      </Show>
    </div>
  );
}

function TrackName(props: { film: Film; row: GridRow; media: MediaInfo; isBusy: boolean }): JSX.Element {
  const { film, row, media } = props;
  const { stream } = row;
  if (stream?.type !== "audio" && stream?.type !== "subtitle") return <span class="name">{row.name}</span>;
  const { index } = stream;
  const alike = media.streams.filter(({ type }) => type === stream.type).map((each) => each.index);
  const isKept = (): boolean => !film.tracks().drop.includes(index);
  const isStarred = (): boolean => film.tracks().makeDefault.includes(index);
  const keep = (kept: boolean): void => {
    const { drop, makeDefault } = film.tracks();
    film.setTracks({ drop: kept ? without(drop, index) : [...drop, index], makeDefault: without(makeDefault, index) });
  };
  const star = (): void => {
    const { drop, makeDefault } = film.tracks();
    film.setTracks({ drop, makeDefault: [...without(makeDefault, ...alike), ...(isStarred() ? [] : [index])] });
  };
  return (
    <div class="row unbroken">
      <Checkbox label={`Keep ${row.name}`} checked={isKept()} disabled={props.isBusy} onChange={keep}>
        <span class="name">{row.name}</span>
      </Checkbox>
      <Show when={stream.type === "subtitle" || alike.length > 1}>
        <Button
          icon={Star}
          label={`Start with ${row.name}`}
          look="quiet"
          small
          pressed={isStarred()}
          disabled={props.isBusy || !isKept()}
          onClick={star}
        />
      </Show>
    </div>
  );
}
