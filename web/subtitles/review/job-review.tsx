import { createResource, createSignal, type JSX, Show } from "solid-js";
import { picturesFromJson } from "../../../shared/api/reviews.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import type { Corrections } from "../../../shared/media/ocr/corrections.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { warnBeforeUnload } from "../../base/unfinished.ts";
import { Button } from "../../kit/button.tsx";
import { ActionBar, Screen } from "../../kit/layout.tsx";
import { Notice, toast } from "../../kit/notice.tsx";
import { ReadingDownloads } from "../downloads.tsx";
import { NOT_STORED, storage, succeeds } from "../storage.ts";
import { Editor } from "./editor.tsx";

/** Drafts that the browser's storage did not take. */
const [unstored, setUnstored] = createSignal<Record<string, Corrections | undefined>>({});
warnBeforeUnload(() => Object.values(unstored()).some(Boolean));

/** The doubtful cues of a job that ran unattended. Corrections stay in this browser until the agent has them. */
export function JobReview(props: { id: string; stream: string }): JSX.Element {
  const params = { id: props.id, stream: props.stream };
  const key = `${params.id} ${params.stream}`;
  const [draft, setDraft] = createSignal<Corrections>();
  const [sent, setSent] = createSignal<Corrections>();
  const [loaded] = createResource(async () => {
    const stored = storage().then((all) => all.get("drafts", key));
    const [job, json, kept] = await Promise.all([
      api.job({ params }),
      api.review({ params }),
      stored.catch(() => undefined),
    ]);
    setDraft(unstored()[key] ?? kept);
    setSent(json.corrections);
    const track = job.reviews.find(({ stream }) => String(stream) === params.stream)?.description;
    return {
      name: nameOf(job.output ?? job.path),
      track,
      review: { reading: json.reading, pictures: picturesFromJson(json.pictures) },
    };
  });
  const keep = async (next: Corrections | undefined): Promise<void> => {
    setDraft(next);
    const isKept = await succeeds(
      storage().then<unknown>((all) => (next ? all.put("drafts", next, key) : all.delete("drafts", key))),
    );
    setUnstored((all) => ({ ...all, [key]: isKept ? undefined : draft() }));
  };
  const corrections = (): Corrections => (draft() ?? sent()) as Corrections;
  const rewrite = action(async () => {
    const body = corrections();
    const { rewritten, job } = await api.correct({ params, body });
    setSent(body);
    if (draft() === body) await keep(undefined);
    const outcomes = [
      ...rewritten.map((path) => `${nameOf(path)} is rewritten.`),
      job && "A job now rewrites the text inside the film.",
    ];
    toast(outcomes.filter(Boolean).join(" ") || "Saved. The text was right as it stood.");
  });
  return (
    <Show when={loaded()} keyed>
      {({ name, track, review }) => (
        <Screen
          title={name}
          about={track}
          actions={<ReadingDownloads name={name} reading={review.reading} corrections={corrections()} secondary />}
        >
          <Show when={unstored()[key]}>
            <Notice tone="warning">{NOT_STORED}</Notice>
          </Show>
          <Editor review={review} corrections={corrections()} onChange={keep} />
          <ActionBar
            status={
              <span class="muted">
                {draft() ? "The agent does not have your changes yet." : "No changes are waiting."}
              </span>
            }
            error={rewrite.error() && `${rewrite.error()} Your corrections are kept.`}
          >
            <Button look="primary" busy={rewrite.isBusy()} disabled={!draft()} onClick={rewrite.run}>
              Rewrite the subtitles
            </Button>
          </ActionBar>
        </Screen>
      )}
    </Show>
  );
}
