import Trash from "lucide-solid/icons/trash";
import { createResource, createSignal, type JSX, Show } from "solid-js";
import { announce } from "../../base/action.ts";
import { Loaded, remote } from "../../base/remote.tsx";
import { linkTo, route } from "../../base/router.ts";
import { counted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Badge, Card, Screen } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { type Column, Table } from "../../kit/table.tsx";
import { transcribing } from "../desk/desks.ts";
import { DeskDrop, DeskPieces } from "../desk/view.tsx";
import { Editor } from "../review/editor.tsx";
import { ReadingDownloads } from "./downloads.tsx";
import { NOT_STORED, type WorkRecord } from "./storage.ts";
import { listWorks, openWork, removeWork } from "./works.ts";

export function SubtitlesScreen(): JSX.Element {
  return (
    <Show when={route()[1]} fallback={<Overview />} keyed>
      {(id) => <ReviewScreen id={id} />}
    </Show>
  );
}

function Overview(): JSX.Element {
  return (
    <Screen
      title="Turn picture subtitles into text"
      about="Text shows on every device without the server burning it in."
    >
      <DeskDrop
        desk={transcribing}
        title="Drop a film or a subtitle file here, or choose one"
        hint="A .sup, an .idx with its .sub, or a film of any size. It is read in this browser."
      />
      <DeskPieces desk={transcribing} />
      <KeptWork />
    </Screen>
  );
}

function KeptWork(): JSX.Element {
  const works = remote(listWorks);
  const [doomed, setDoomed] = createSignal<WorkRecord>();
  const remove = async ({ id }: WorkRecord): Promise<void> => {
    setDoomed();
    await announce(removeWork(id));
    works.refresh();
  };
  const columns: Column<WorkRecord>[] = [
    {
      title: "File",
      names: true,
      cell: (work) => (
        <a class="name" href={linkTo("subtitles", work.id)}>
          {work.name}
        </a>
      ),
    },
    { title: "Track", cell: (work) => `${work.track}, ${counted(work.cues, "cue")}` },
    {
      title: "In doubt",
      fit: "tight",
      cell: (work) => <Badge tone={work.doubtful > 0 ? "warning" : "good"}>{work.doubtful || "None"} in doubt</Badge>,
    },
    { title: "Changed", fit: "tight", cell: (work) => <span class="muted small">{formatTime(work.changedAt)}</span> },
    {
      title: "Remove",
      bare: true,
      fit: "tight",
      cell: (work) => (
        <Button
          icon={Trash}
          label={`Remove the work on ${work.name}`}
          look="quiet"
          small
          onClick={() => setDoomed(work)}
        />
      ),
    },
  ];
  return (
    <Card title="Your work" about="Each reading and its corrections stay in this browser until you remove them.">
      <Loaded from={works}>
        {(all) => (
          <Show when={all().length > 0} fallback={<p class="muted">Nothing has been read yet.</p>}>
            <Table label="Your work" columns={columns} rows={all()} />
          </Show>
        )}
      </Loaded>
      <Show when={doomed()} keyed>
        {(work) => (
          <Dialog
            title="Remove this work?"
            onClose={() => setDoomed()}
            actions={
              <Button look="danger" onClick={() => remove(work)}>
                Remove
              </Button>
            }
          >
            <p>
              The text read from <span class="name">{work.name}</span> and your corrections leave this browser. Files
              that you have downloaded stay.
            </p>
          </Dialog>
        )}
      </Show>
    </Card>
  );
}

function ReviewScreen(props: { id: string }): JSX.Element {
  const [found] = createResource(() => openWork(props.id).catch(() => undefined));
  const missing = (
    <Screen
      title="This reading is not stored here"
      about="Read the same file again, and any corrections that were kept come back."
    >
      <a href={linkTo("subtitles")}>Read subtitles</a>
    </Screen>
  );
  return (
    <Show when={found()} fallback={missing} keyed>
      {(work) => (
        <Screen
          title={work.name}
          about={`${work.track} · ${counted(work.review.reading.cues.length, "cue")}`}
          actions={<ReadingDownloads name={work.name} reading={work.review.reading} corrections={work.corrections()} />}
        >
          <Show when={!work.isStored()}>
            <Notice tone="warning">{NOT_STORED}</Notice>
          </Show>
          <Editor review={work.review} corrections={work.corrections()} onChange={work.correct} />
        </Screen>
      )}
    </Show>
  );
}
