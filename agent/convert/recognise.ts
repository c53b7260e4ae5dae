import { isMatroska, isMp4Family } from "../../shared/containers/containers.ts";
import { hasCode, messageOf, PlayfitError } from "../../shared/errors.ts";
import { languageName, languageTag, spokenLanguage } from "../../shared/languages/language.ts";
import type { MediaInfo, Stream } from "../../shared/media/media-info.ts";
import { type OcrOptions, readTrack } from "../../shared/ocr/read-track.ts";
import { DOUBTFUL_BELOW, isGarbled, type TextCue, textCueOf } from "../../shared/ocr/reading.ts";
import type { Sidecar } from "../../shared/pipeline/task.ts";
import { extracted, type Job, type OcrOutcome, type Plan, type Warning } from "../../shared/plan/plan.ts";
import type { Settings } from "../../shared/settings/schema.ts";
import type { BitmapTrack } from "../../shared/subtitles/bitmap/tracks.ts";
import { sidecarEnding } from "../../shared/subtitles/sidecar-name.ts";
import { writeSubtitles } from "../../shared/subtitles/write.ts";
import { formatCount } from "../../shared/text/units.ts";
import { disk } from "../files/disk.ts";
import { withOcr } from "../ocr/session.ts";
import { withBitmapTracks } from "../ocr/tracks.ts";
import type { Run } from "./plan-file.ts";

/** The outcome for each picture track of a conversion, by stream index. */
export type Recognised = Map<number, OcrOutcome & { cues: TextCue[]; warnings: Warning[] }>;

/** The tracks are read side by side, so that a film without an index comes off the disk only once. */
export function recognisePictures(
  { settings }: Run,
  input: string,
  plan: Plan,
  signal: AbortSignal,
): Promise<Recognised> {
  const sources = plan.streams.filter(({ action }) => action === "ocr").map(({ source }) => source);
  const failed = (error: unknown): OcrOutcome & { cues: []; warnings: [] } => {
    if (!(error instanceof PlayfitError) || hasCode(error, "cancelled", "usage")) throw error;
    return { failure: messageOf(error).replace(/\.$/, ""), cues: [], warnings: [] };
  };
  const readAll = (options: OcrOptions, tracks: BitmapTrack[]): Promise<Recognised> =>
    Promise.all(
      sources.map(
        async (source) =>
          [source.index, await recogniseTrack(source, tracks, plan.source, options).catch(failed)] as const,
      ),
    ).then((entries) => new Map(entries));
  return withOcr(settings, signal, (options) =>
    withBitmapTracks(input, signal, (tracks) => readAll(options, tracks)),
  ).catch((error: unknown) => new Map(sources.map(({ index }) => [index, failed(error)])));
}

async function recogniseTrack(
  source: Stream,
  tracks: BitmapTrack[],
  media: MediaInfo,
  options: OcrOptions,
): Promise<OcrOutcome & { cues: TextCue[]; warnings: Warning[] }> {
  const track = tracks.find(({ index, codec }) => index === source.index && codec === source.codec);
  if (!track) {
    throw new PlayfitError(
      "ocr-failed",
      "playfit cannot find that track's pictures in the file; remux it with mkvmerge first.",
    );
  }
  const tagged = spokenLanguage(source.language);
  const reading = await readTrack(track.read(), { ...options, language: tagged ?? options.language });
  if (isGarbled(reading)) {
    const advice = "correct the track's language tag, or give --ocr-default-language if it has none";
    throw new PlayfitError(
      "ocr-failed",
      `Read as ${languageName({ code: reading.language })}, its text is mostly nonsense; ${advice}.`,
    );
  }
  // The result's clock starts at zero.
  const start = isMatroska(media.container) || isMp4Family(media.container) ? media.start : 0;
  const cues = reading.cues.map(textCueOf).map((cue) => ({ ...cue, start: cue.start - start, end: cue.end - start }));
  const doubtful = cues.filter(({ confidence }) => confidence < DOUBTFUL_BELOW).length;
  const doubts = [
    ...(reading.unread.length > 0 ? [`${formatCount(reading.unread.length, "cue")} could not be read`] : []),
    ...(doubtful > 0 ? [`${formatCount(doubtful, "cue")} of ${cues.length} may be misread`] : []),
  ];
  const message = `In subtitle stream ${source.index}, ${doubts.join(" and ")}; "playfit ocr" lists them`;
  const known = tagged ?? options.language ?? (reading.languageDetected ? { code: reading.language } : undefined);
  return {
    language: source.language ?? (known && languageTag(known)),
    cues,
    warnings: doubts.length > 0 ? [{ code: "ocr-doubtful", stream: source.index, message }] : [],
  };
}

/** Writes the text that goes beside the film: what the plan puts there, and the copies that the settings ask for. */
export async function writeRecognised(
  plan: Plan,
  job: Job,
  settings: Settings,
  recognised: Recognised,
  workPath: (name: string) => string,
): Promise<Sidecar[]> {
  const taken = [...(job.takenSidecars ?? []), ...extracted(plan.streams).map(({ sidecar }) => sidecar.toLowerCase())];
  const sidecars: Sidecar[] = [];
  for (const { source, output, sidecar } of plan.streams.filter(({ action }) => action === "ocr")) {
    const { cues = [], language } = recognised.get(source.index) ?? {};
    if (output?.type !== "subtitle") continue;
    const forced = cues.filter((cue) => cue.forced);
    const copies = [
      { wanted: sidecar !== undefined, codec: output.codec, flags: source.flags, cues },
      {
        wanted: settings.ocrWriteSrtSidecar && !(sidecar && output.codec === "subrip"),
        codec: "subrip",
        flags: source.flags,
        cues,
      },
      {
        wanted: settings.ocrSplitForced && forced.length < cues.length,
        codec: "subrip",
        flags: { ...source.flags, forced: true },
        cues: forced,
      },
    ];
    for (const copy of copies.filter((each) => each.wanted && each.cues.length > 0)) {
      const track = { ...output, language, codec: copy.codec, flags: copy.flags };
      const ending = sidecarEnding(track, taken, job.sidecarCodeFirst);
      const path = workPath(`recognised-${sidecars.length}.part`);
      await disk.write(path, new TextEncoder().encode(writeSubtitles(copy.cues, copy.codec === "ass" ? "ass" : "srt")));
      taken.push(ending.toLowerCase());
      sidecars.push({ path, ending });
    }
  }
  return sidecars;
}
