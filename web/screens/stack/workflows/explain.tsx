import { createSignal, For, type JSX, Show } from "solid-js";
import { formatBytes } from "../../../../shared/base/text/units.ts";
import type { Explanation } from "../../../../shared/stack/workflows/schemas.ts";
import { formatsText, PLAYBACK_TEXTS } from "../../../../shared/stack/workflows/words.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { capitalised, dotted, sentence } from "../../../base/words.ts";
import { Button } from "../../../kit/button.tsx";
import { Form, Select, TextField } from "../../../kit/fields.tsx";
import { Badge, Card, TextLines } from "../../../kit/layout.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";
import type { Tone } from "../../../kit/tone.ts";
import { ReportSummary } from "./parts.tsx";

const SUBJECTS = {
  title: { label: "A release's name", example: "Film.2020.1080p.BluRay.DTS.x264-GROUP" },
  item: { label: "What the indexers offer for an item", example: "Film (2020), or Series S01E02" },
  grab: { label: "A past grab", example: "Part of its name, or latest" },
};
type Subject = keyof typeof SUBJECTS;

const GRADES: Record<Explanation["grade"], Tone> = {
  ideal: "good",
  acceptable: "info",
  held: "warning",
  rejected: "danger",
  ungraded: "neutral",
};
const VERDICTS: Record<Explanation["playback"]["verdict"], Tone> = {
  direct: "good",
  "new-sound": "warning",
  "new-picture": "danger",
  unknown: "neutral",
};

function Release(release: Explanation): JSX.Element {
  const { title, instance, profile, quality, indexer, bytes, grade, score, formats, undecided, playback } = release;
  return (
    <Card title={title} about={dotted(instance, profile, quality, indexer, bytes && formatBytes(bytes))}>
      <div class="row">
        <Badge tone={GRADES[grade]}>{capitalised(grade)}</Badge>
        <Badge tone="neutral">Score {score}</Badge>
        <Badge tone={VERDICTS[playback.verdict]}>Playback: {PLAYBACK_TEXTS[playback.verdict]}</Badge>
      </div>
      <TextLines
        of={[...release.reasons, ...playback.reasons].map(sentence)}
        notes={[
          formats.length > 0 && `Formats: ${formatsText(formats)}`,
          undecided.length > 0 && `The name cannot settle: ${formatsText(undecided)}`,
        ]}
      />
      <Show when={release.advice.length > 0}>
        <Notice tone="info">
          <TextLines of={release.advice} />
        </Notice>
      </Show>
    </Card>
  );
}

export function ReleasesTab(): JSX.Element {
  const [subject, setSubject] = createSignal<Subject>("title");
  const [text, setText] = createSignal("");
  const ask = action(() => api.explainRelease({ body: { [subject()]: text() } }));
  return (
    <>
      <Card title="Explain a release" about="How it is graded and why, and whether it would play on your devices.">
        <Form onSubmit={ask.run}>
          <Select
            label="Start from"
            value={subject()}
            options={Object.entries(SUBJECTS).map(([value, { label }]) => ({ value: value as Subject, label }))}
            onChange={setSubject}
          />
          <TextField label="Name" placeholder={SUBJECTS[subject()].example} value={text()} onInput={setText} />
          <div class="row">
            <Button submit look="primary" busy={ask.isBusy()} disabled={!text().trim()}>
              Explain
            </Button>
          </div>
        </Form>
        <Failure message={ask.error()} />
        <Show when={ask.result()}>{(report) => <ReportSummary report={report()} />}</Show>
      </Card>
      <For each={ask.result()?.releases}>{(release) => <Release {...release} />}</For>
    </>
  );
}
