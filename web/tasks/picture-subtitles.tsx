import { createSignal, type JSX, Show } from "solid-js";
import { PlayfitError } from "../../shared/base/errors.ts";
import { languageName, languageTag, parseLanguage, spokenLanguage } from "../../shared/base/languages/language.ts";
import { formatBytes } from "../../shared/base/text/units.ts";
import { codecName } from "../../shared/media/info/codecs.ts";
import { languageOfModel } from "../../shared/media/ocr/engines/routes.ts";
import { isGarbled, readingLanguageName } from "../../shared/media/ocr/reading.ts";
import { bestFirst } from "../../shared/media/subtitles/bitmap/survey.ts";
import type { BitmapTrack } from "../../shared/media/subtitles/bitmap/tracks.ts";
import { createQuery, Loaded } from "../base/query.tsx";
import { linkTo } from "../base/router.ts";
import { counted } from "../base/words.ts";
import { findAdapter } from "../engines/ocr/adapter.ts";
import { type EngineChoice, PAGE_OCR_SUPPORT, readPictures } from "../engines/ocr/read.ts";
import { openTracks, type SubtitleSource } from "../engines/ocr/tracks.ts";
import { Button } from "../kit/button.tsx";
import { type Option, Select } from "../kit/fields.tsx";
import { Notice } from "../kit/notice.tsx";
import { ReadingDownloads } from "../subtitles/downloads.tsx";
import { NOT_STORED } from "../subtitles/storage.ts";
import { keepTranscript, type Transcript } from "../subtitles/transcripts.ts";
import type { FileTask } from "./task-list.ts";
import { TaskCard } from "./view.tsx";

const LANGUAGES: Option[] = [
  { value: "", label: "As tagged, or detected" },
  ...[...PAGE_OCR_SUPPORT.models, "chi_sim"]
    .flatMap((model) => languageOfModel(model) ?? [])
    .map((language) => ({ value: languageTag(language), label: languageName({ code: language.code }) })),
];

const ENGINES: Option<EngineChoice>[] = [
  { value: "auto", label: "Automatic" },
  { value: "tesseract", label: "Tesseract" },
  { value: "pp-ocr-cpu", label: "PP-OCR on the processor" },
  { value: "pp-ocr-gpu", label: "PP-OCR on the GPU" },
];

function describe({ index, codec, language, title, forced }: BitmapTrack): string {
  const spoken = parseLanguage(language);
  return `${index}: ${[codecName(codec), spoken && languageName(spoken), title, forced && "forced"].filter(Boolean).join(", ")}`;
}

/** Best first: the full track, and among those the default one. */
async function tracksOf(source: SubtitleSource): Promise<BitmapTrack[]> {
  const tracks = await openTracks(source);
  if (tracks.length > 0) return bestFirst(tracks);
  throw new PlayfitError("not-found", "It has no picture subtitles. Subtitles that are text already need no reading.");
}

/** The picture subtitles of a subtitle file, or of a film of any size. */
export function pictureSubtitlesTask(source: SubtitleSource): FileTask {
  const { file } = source;
  const tracks = createQuery(() => tracksOf(source), "index");
  const adapter = createQuery(findAdapter);
  const [asked, setAsked] = createSignal({ index: "", language: "", engine: "auto" as EngineChoice });
  const [done, setDone] = createSignal<{ work: Transcript; asked: object }>();
  const ask = (change: Partial<ReturnType<typeof asked>>): void => void setAsked({ ...asked(), ...change });
  return {
    need: () => (tracks.error() || done()?.asked === asked() ? "nothing" : "work"),
    verb: () => "Read subtitles",
    async work(signal, report) {
      report({ label: "Reading subtitles" });
      const wanted = asked();
      // The card says why a file has no tracks.
      const all = tracks.value() ?? (await tracksOf(source).catch(() => []));
      const found = all.find(({ index }) => String(index) === wanted.index) ?? all[0];
      if (!found) return;
      const track = { index: found.index, codec: found.codec };
      const review = await readPictures({
        ...source,
        track,
        signal,
        engine: wanted.engine,
        language: parseLanguage(wanted.language) ?? spokenLanguage(found.language),
        onProgress: (cues) => report({ label: "Reading subtitles", detail: `${counted(cues, "cue")} found` }),
      });
      setDone({ work: await keepTranscript(file, track, review), asked: wanted });
    },
    view: (listed) => (
      <TaskCard listed={listed} name={file.name} about={`Picture subtitles · ${formatBytes(file.size)}`}>
        <Loaded from={tracks}>
          {(all) => (
            <div class="columns">
              <Select
                label="Track"
                value={asked().index}
                options={all().map((track) => ({ value: String(track.index), label: describe(track) }))}
                disabled={!!listed.step()}
                onChange={(index) => ask({ index })}
              />
              <Select
                label="Language"
                value={asked().language}
                options={LANGUAGES}
                disabled={!!listed.step()}
                onChange={(language) => ask({ language })}
              />
              <Select
                label="Engine"
                value={asked().engine}
                options={ENGINES.filter(({ value }) => value !== "pp-ocr-gpu" || adapter.value() !== "none")}
                disabled={!!listed.step()}
                onChange={(engine) => ask({ engine })}
              />
            </div>
          )}
        </Loaded>
        <Show when={done()?.work} keyed>
          {(work) => <TranscriptSummary work={work} />}
        </Show>
      </TaskCard>
    ),
  };
}

function TranscriptSummary(props: { work: Transcript }): JSX.Element {
  const { work } = props;
  const { reading } = work.review;
  const doubtful = (): number => work.record().doubtful;
  const lost = reading.unread.length;
  return (
    <>
      <Notice tone={doubtful() + lost > 0 ? "warning" : "good"}>
        Read {counted(reading.cues.length, "cue")} in {readingLanguageName(reading)}
        {doubtful() > 0 ? `; ${doubtful()} may be misread.` : ", with none in doubt."}
        {lost > 0 && ` ${counted(lost, "cue")} could not be read, the first because ${reading.unread[0]?.why}.`}
        {reading.readAs && " If you know the language, choose it and read the track again."}
        {isGarbled(reading) && " If the language is wrong, choose the right one and read it again."}
      </Notice>
      <Show when={!work.isStored()}>
        <Notice tone="warning">{NOT_STORED}</Notice>
      </Show>
      <div class="row">
        <ReadingDownloads name={work.name} reading={reading} corrections={work.corrections()} />
        <Button href={linkTo("subtitles", work.id)}>Review and correct</Button>
      </div>
    </>
  );
}
