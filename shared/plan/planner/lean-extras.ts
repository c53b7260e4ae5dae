import { TEXT_SUBTITLES } from "../../media/info/codecs.ts";
import { describeStream } from "../../media/info/describe.ts";
import type { SubtitleStream } from "../../media/info/media-info.ts";
import { shareLanguage } from "../../media/info/purpose.ts";
import { isForced } from "../../media/info/track-names.ts";
import type { Reason } from "../devices/reason.ts";
import { isFont } from "./kept-beside.ts";
import { planAttachments } from "./metadata.ts";
import { type Attempt, type Draft, embedded, emptyDraft, mergeDrafts, type StreamPlan } from "./plan.ts";
import { playersOf } from "./players.ts";
import { HAS_TEXT, type SubtitlePlan } from "./subtitle-plan.ts";

// What a version leaves out beside sound. The original still has it all.

/** Picture subtitles that have their text stay only for a device that shows them, and never start by themselves. */
export function behindText(attempt: Attempt, pictures: SubtitlePlan, obstacles: Reason[]): SubtitlePlan {
  const { source, action, output = source } = pictures;
  const isShown = action === "copy" && playersOf(attempt, source, attempt.container).length > 0;
  if (attempt.rewrite && !isShown) return { source, action: "drop", reasons: [HAS_TEXT] };
  if (!output.flags.default) return pictures;
  return { ...pictures, reasons: obstacles, output: { ...output, flags: { ...output.flags, default: false } } };
}

/** Where subtitles that started by themselves gave way to the film's own text, that text starts instead. */
export function withInheritedDefault(streams: StreamPlan[]): StreamPlan[] {
  const plans = streams as SubtitlePlan[];
  if (plans.some(({ output }) => output?.flags.default)) return streams;
  const gaveWay = ({ source, reasons }: SubtitlePlan): boolean =>
    source.flags.default && reasons.some((reason) => reason === HAS_TEXT || reason.code === "subtitle-codec");
  const started = plans.find(gaveWay)?.source;
  const saysTheSame = (text: SubtitleStream): boolean =>
    started !== undefined &&
    TEXT_SUBTITLES.includes(text.codec) &&
    shareLanguage(text, started) &&
    isForced(text) === isForced(started);
  const heir = plans.find(({ output, sidecar }) => output && sidecar === undefined && saysTheSame(output));
  if (!heir?.output) return streams;
  const output = { ...heir.output, flags: { ...heir.output.flags, default: true } };
  return streams.map((plan) => (plan === heir ? { ...plan, output } : plan));
}

const UNUSED: Reason = { code: "not-needed", message: "A version holds only what its devices play" };

/** Only the fonts of styled subtitles in the file stay. */
export function planLeanAttachments(attempt: Attempt, subtitles: Draft): Draft {
  const { media } = attempt;
  const hasStyled = embedded(subtitles.streams).some(({ output }) => output.codec === "ass");
  const unused = media.streams.filter(
    (stream) => (stream.type === "attachment" || stream.type === "data") && !(hasStyled && isFont(stream)),
  );
  const left: Draft = {
    ...emptyDraft(),
    streams: unused.map((source) => ({ source, action: "drop", reasons: [UNUSED] })),
    warnings: unused.map((source) => ({
      code: "stream-dropped",
      stream: source.index,
      message: `The version leaves out the ${source.type === "data" ? "data track" : "attachment"} (${describeStream(source)})`,
    })),
  };
  const streams = media.streams.filter((stream) => !unused.includes(stream));
  return mergeDrafts([planAttachments({ ...attempt, media: { ...media, streams } }), left]);
}
