import { hasCode, PlayfitError } from "../../base/errors.ts";
import { type Language, languageName, languageTag, spokenLanguage } from "../../base/languages/language.ts";
import { clause, msg, set, step } from "../../base/text/message.ts";
import { formatCount } from "../../base/text/units.ts";
import { isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import type { MediaInfo, Stream } from "../../media/info/media-info.ts";
import { type Corrections, correctedCues, isDoubtful, NO_CORRECTIONS, withText } from "../../media/ocr/corrections.ts";
import type { OcrOutcome } from "../../media/ocr/preflight.ts";
import { isGarbled, type OcrResult, type TextCue } from "../../media/ocr/reading.ts";
import type { BitmapTrack } from "../../media/subtitles/bitmap/tracks.ts";
import { sidecarEnding } from "../../media/subtitles/sidecar-name.ts";
import { writeSubtitles } from "../../media/subtitles/write.ts";
import { hasForcedPart } from "../../plan/planner/forced-cues.ts";
import { extracted, type Warning } from "../../plan/planner/plan.ts";
import type { ConvertTask, Sidecar } from "./task.ts";

export type TrackText = OcrOutcome & { cues: TextCue[]; warnings: Warning[] };

/** The outcome for each picture track of a conversion, by stream index. */
export type Recognised = Map<number, TrackText>;

export function picturesOf(source: Pick<Stream, "index" | "codec">, tracks: readonly BitmapTrack[]): BitmapTrack {
  const track = tracks.find(({ index, codec }) => index === source.index && codec === source.codec);
  if (track) return track;
  throw new PlayfitError(
    "ocr-failed",
    "playfit cannot find that track's pictures in the file; remux it with mkvmerge first.",
  );
}

/** A track that cannot be read does not by itself stop a conversion. */
export function failedText(error: unknown): TrackText {
  if (!(error instanceof PlayfitError) || hasCode(error, "cancelled", "usage")) throw error;
  return { failure: clause(error), cues: [], warnings: [] };
}

/** A result's clock starts at zero. */
export function onResultClock(reading: OcrResult, media: MediaInfo): OcrResult {
  const start = isMatroska(media.container) || isMp4Family(media.container) ? media.start : 0;
  return { ...reading, cues: reading.cues.map((cue) => ({ ...cue, start: cue.start - start, end: cue.end - start })) };
}

/** What a reading gives a conversion. `given` is the language that the user named for untagged tracks. */
export function trackText(
  source: Stream,
  reading: OcrResult,
  given: Language | undefined,
  corrections: Corrections = NO_CORRECTIONS,
): TrackText {
  if (isGarbled(reading)) {
    const advice = msg`correct the track's language tag, or ${set("ocrDefaultLanguage")} if it has none`;
    const message = msg`Read as ${languageName({ code: reading.readAs ?? reading.language })}, its text is mostly nonsense; ${advice}.`;
    throw new PlayfitError("ocr-failed", message);
  }
  const cues = withText(correctedCues(reading, corrections));
  const doubtful = cues.filter(isDoubtful).length;
  const doubts = [
    ...(reading.unread.length > 0 ? [`${formatCount(reading.unread.length, "cue")} could not be read`] : []),
    ...(doubtful > 0 ? [`${formatCount(doubtful, "cue")} of ${cues.length} may be misread`] : []),
  ];
  const said = msg`In subtitle stream ${source.index}, ${doubts.join(" and ")}; ${step("list-doubtful-cues")}`;
  const known =
    spokenLanguage(source.language) ?? given ?? (reading.languageDetected ? { code: reading.language } : undefined);
  const untagged = msg`The language of subtitle stream ${source.index} could not be told, so its text has no language tag; ${set("ocrDefaultLanguage")} if you know it`;
  const warnings: Warning[] = [];
  if (doubts.length > 0) warnings.push({ code: "ocr-doubtful", stream: source.index, ...said });
  if (!known && !source.language) warnings.push({ code: "ocr-language-unknown", stream: source.index, ...untagged });
  return { language: source.language ?? (known && languageTag(known)), cues, warnings };
}

/** Writes the text that goes beside the film: what the plan puts there, and the copies that the settings ask for. */
export async function writeRecognised(
  task: Pick<ConvertTask, "plan" | "request" | "settings" | "files" | "workPath">,
  recognised: Recognised,
): Promise<Sidecar[]> {
  const { plan, request, settings, files, workPath } = task;
  const taken = [
    ...(request.takenSidecars ?? []),
    ...extracted(plan.streams).map(({ sidecar }) => sidecar.toLowerCase()),
  ];
  const sidecars: Sidecar[] = [];
  for (const { source, output, sidecar, forcedCues } of plan.streams.filter(({ action }) => action === "ocr")) {
    const { cues = [], language } = recognised.get(source.index) ?? {};
    if (output?.type !== "subtitle") continue;
    const forced = cues.filter((cue) => cue.forced);
    const whole = { codec: output.codec, flags: source.flags, cues };
    const isSrtAlready = sidecar && output.codec === "subrip";
    const forcedOnly = { codec: "subrip", flags: { ...source.flags, forced: true }, cues: forced };
    const forcedEnding = sidecarEnding(
      { ...output, language, codec: "subrip", flags: forcedOnly.flags },
      [],
      request.sidecarCodeFirst,
    );
    // The main track and the SDH one often mark the same cues.
    const lacksForced = forcedCues !== undefined && !taken.includes(forcedEnding.toLowerCase());
    const splits =
      (lacksForced && hasForcedPart(forced.length, cues.length, plan.source.duration)) ||
      (settings.ocrSplitForced && forced.length < cues.length);
    const copies = [
      sidecar !== undefined && forcedCues !== "only" && whole,
      settings.ocrWriteSrtSidecar && !isSrtAlready && { ...whole, codec: "subrip" },
      splits && forcedOnly,
    ];
    for (const copy of copies) {
      if (!copy || copy.cues.length === 0) continue;
      const track = { ...output, language, codec: copy.codec, flags: copy.flags };
      const ending = sidecarEnding(track, taken, request.sidecarCodeFirst);
      const path = workPath(`recognised-${sidecars.length}.part`);
      const text = writeSubtitles(copy.cues, copy.codec === "ass" ? "ass" : "srt");
      await files.write(path, new TextEncoder().encode(text));
      taken.push(ending.toLowerCase());
      sidecars.push({ path, ending });
    }
  }
  return sidecars;
}
