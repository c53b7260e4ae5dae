import Trash from "lucide-solid/icons/trash";
import { createResource, createSignal, type JSX, Show } from "solid-js";
import { announce } from "../../base/action.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { linkTo, route } from "../../base/router.ts";
import { counted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Card, Screen } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { badgeColumn, type Column, Table } from "../../kit/table.tsx";
import { ReadingDownloads } from "../../subtitles/downloads.tsx";
import { Editor } from "../../subtitles/review/editor.tsx";
import { NOT_STORED, type TranscriptRecord } from "../../subtitles/storage.ts";
import { listTranscripts, openTranscript, removeTranscript } from "../../subtitles/transcripts.ts";
import { tasksFor } from "../../tasks/from-files.tsx";
import { TaskList } from "../../tasks/task-list.ts";
import { TaskDropZone, Tasks } from "../../tasks/view.tsx";

const transcribing = new TaskList(tasksFor);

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
      <TaskDropZone
        list={transcribing}
        title="Drop a film or a subtitle file here, or choose one"
        hint="A .sup, an .idx with its .sub, or a film of any size. It is read in this browser."
      />
      <Tasks list={transcribing} />
      <StoredTranscripts />
    </Screen>
  );
}

function StoredTranscripts(): JSX.Element {
  const transcripts = createQuery(listTranscripts);
  const [removing, setRemoving] = createSignal<TranscriptRecord>();
  const remove = async ({ id }: TranscriptRecord): Promise<void> => {
    setRemoving();
    await announce(removeTranscript(id));
    transcripts.refresh();
  };
  const columns: Column<TranscriptRecord>[] = [
    {
      title: "File",
      names: true,
      cell: (record) => (
        <a class="name" href={linkTo("subtitles", record.id)}>
          {record.name}
        </a>
      ),
    },
    { title: "Track", cell: (record) => `${record.track}, ${counted(record.cues, "cue")}` },
    badgeColumn("In doubt", ({ doubtful }) => [doubtful > 0 ? "warning" : "good", `${doubtful || "None"} in doubt`]),
    {
      title: "Changed",
      fit: "tight",
      cell: (record) => <span class="muted small">{formatTime(record.changedAt)}</span>,
    },
    {
      title: "Remove",
      bare: true,
      fit: "tight",
      cell: (record) => (
        <Button
          icon={Trash}
          label={`Remove the work on ${record.name}`}
          look="quiet"
          small
          onClick={() => setRemoving(record)}
        />
      ),
    },
  ];
  return (
    <Card title="Your work" about="Each reading and its corrections stay in this browser until you remove them.">
      <Loaded from={transcripts}>
        {(all) => (
          <Table
            label="Your work"
            columns={columns}
            rows={all()}
            empty={<p class="muted">Nothing has been read yet.</p>}
          />
        )}
      </Loaded>
      <Show when={removing()} keyed>
        {(record) => (
          <Dialog
            title="Remove this work?"
            onClose={() => setRemoving()}
            actions={
              <Button look="danger" onClick={() => remove(record)}>
                Remove
              </Button>
            }
          >
            <p>
              The text read from <span class="name">{record.name}</span> and your corrections leave this browser. Files
              that you have downloaded stay.
            </p>
          </Dialog>
        )}
      </Show>
    </Card>
  );
}

function ReviewScreen(props: { id: string }): JSX.Element {
  const [found] = createResource(() => openTranscript(props.id).catch(() => undefined));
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
      {(opened) => (
        <Screen
          title={opened.name}
          about={`${opened.track} · ${counted(opened.review.reading.cues.length, "cue")}`}
          actions={
            <ReadingDownloads name={opened.name} reading={opened.review.reading} corrections={opened.corrections()} />
          }
        >
          <Show when={!opened.isStored()}>
            <Notice tone="warning">{NOT_STORED}</Notice>
          </Show>
          <Editor review={opened.review} corrections={opened.corrections()} onChange={opened.correct} />
        </Screen>
      )}
    </Show>
  );
}
