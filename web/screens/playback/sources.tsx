import { createSignal, For, type JSX, Show } from "solid-js";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { Question } from "../../base/question.tsx";
import { linkTo } from "../../base/router.ts";
import { capitalised, counted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Badge, Card, TextLines } from "../../kit/layout.tsx";
import { Failure, Notice, toast } from "../../kit/notice.tsx";

export function SourcesCard(props: { report: PlaybackReport; onChange(): void }): JSX.Element {
  const [isAsking, setAsking] = createSignal(false);
  const read = action(() => api.readPastPlayback().finally(props.onChange));
  const forget = async (): Promise<void> => {
    const { removed } = await api.forgetPlayback();
    toast(`Deleted ${counted(removed, "play")}.`);
    props.onChange();
  };
  const actions = (
    <>
      <Button
        busy={read.isBusy()}
        disabled={!props.report.recording || props.report.sources.length === 0}
        onClick={read.run}
      >
        Read the past
      </Button>
      <Button look="danger" onClick={() => setAsking(true)}>
        Delete the record…
      </Button>
    </>
  );
  const about = (
    <>
      The record stays on the agent's machine. The past comes from Jellyfin's logs, and for Plex from{" "}
      <a href={linkTo("settings", "playback")}>Tautulli</a>.
    </>
  );
  const none = (
    <li class="muted">
      There is none yet. <a href={linkTo("settings", "services")}>Connect a media server.</a>
    </li>
  );
  return (
    <Card title="Sources" about={about} actions={actions}>
      <ul class="stack snug">
        <For each={props.report.sources} fallback={none}>
          {(source) => (
            <li class="row spread">
              <div class="grow">
                <TextLines
                  of={[capitalised(source.name)]}
                  notes={[source.error, source.readAt && `Last read ${formatTime(source.readAt)}`]}
                />
              </div>
              <Badge tone={source.error ? "danger" : source.readAt ? "good" : "neutral"}>
                {source.error ? "Cannot be read" : source.readAt ? "Answers" : "Not read yet"}
              </Badge>
            </li>
          )}
        </For>
      </ul>
      <Failure message={read.error()} />
      <Show when={read.result()}>
        {(past) => <Notice tone="info">It found {counted(past().added, "new play")}.</Notice>}
      </Show>
      <Show when={isAsking()}>
        <Question
          title="Delete the record?"
          answer="Delete it"
          look="danger"
          onYes={forget}
          onClose={() => setAsking(false)}
        >
          <p>
            playfit forgets every play, and with them the report and its fixes. No film changes, and the media server
            keeps its own history.
          </p>
        </Question>
      </Show>
    </Card>
  );
}
