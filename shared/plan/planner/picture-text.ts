import { covers, parseLanguage, spokenLanguage } from "../../base/languages/language.ts";
import { type Message, msg } from "../../base/text/message.ts";
import { MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { codecName, TEXT_SUBTITLES } from "../../media/info/codecs.ts";
import { describeStream } from "../../media/info/describe.ts";
import { NO_FLAGS, type SubtitleStream } from "../../media/info/media-info.ts";
import { isForced, isFull, purposeOf } from "../../media/info/track-names.ts";
import type { Reason } from "../devices/reason.ts";
import { lacksForcedText, withForcedCues } from "./forced-cues.ts";
import { behindText } from "./lean-extras.ts";
import { mayBeRead } from "./ocr-languages.ts";
import { type Attempt, type Draft, emptyDraft, type Warning } from "./plan.ts";
import { type SubtitlePlan, UNNAMED, unshownReasons } from "./subtitle-plan.ts";

export const isTextSidecar = (ending: string): boolean => /\.(srt|ass|ssa|vtt)$/.test(ending);

/** The text that the film already has, inside it or beside it. Each piece can stand for one picture track. */
export function existingTexts({ request }: Attempt, kept: readonly SubtitleStream[]): SubtitleStream[] {
  const sidecars = (request.takenSidecars ?? []).filter(isTextSidecar).map((ending, at): SubtitleStream => {
    const parts = ending.split(".").slice(1, -1);
    const language = parts.find((part) => !/^(\d+|forced|sdh|cc|commentary|default)$/.test(part));
    return {
      type: "subtitle",
      index: -1 - at,
      codec: "subrip",
      language,
      flags: { ...NO_FLAGS, forced: parts.includes("forced"), commentary: parts.includes("commentary") },
    };
  });
  return [...kept.filter(({ codec }) => TEXT_SUBTITLES.includes(codec)), ...sidecars];
}

/** Text stands for pictures of its own kind only. These are the kinds that a sidecar's name tells apart. */
function kindOf(track: SubtitleStream): "full" | "partial" | "commentary" {
  if (isForced(track) || purposeOf(track) === "signs") return "partial";
  return isFull(track) ? "full" : "commentary";
}

/** Takes from `texts` the one that says what this picture track says, if there is one. */
function takeTextFor({ policy }: Attempt, picture: SubtitleStream, texts: SubtitleStream[]): boolean {
  const spoken = spokenLanguage(picture.language);
  const fits = (text: SubtitleStream): boolean => {
    const written = parseLanguage(text.language);
    const beside = text.index < 0;
    // playfit puts its text just before the pictures, under their name, and gives it the language that it detected.
    const madeFromIt = beside || (text.index === picture.index - 1 && text.title === picture.title);
    const sameLanguage = spoken ? written !== undefined && covers(spoken, written) : madeFromIt || !written;
    return sameLanguage && kindOf(text) === kindOf(picture) && (madeFromIt || policy.subMode !== "force");
  };
  const at = texts.findIndex(fits);
  return at >= 0 && texts.splice(at, 1).length > 0;
}

/** Adds text to a picture track that a device cannot show. The pictures go wherever `pictures` already puts them. */
export function planPictureText(
  attempt: Attempt,
  pictures: SubtitlePlan,
  texts: SubtitleStream[],
  hasRoom: boolean,
): Draft {
  const { policy, request } = attempt;
  const { source, action } = pictures;
  const obstacles = action === "extract" ? pictures.reasons : unshownReasons(attempt, source.codec);
  const name = describeStream(source);
  const message =
    action === "extract"
      ? `Picture subtitles (${name}) are saved beside the film`
      : `Switching on the picture subtitles (${name}) makes the server transcode`;
  const alone: Draft = {
    ...emptyDraft(),
    streams: [pictures],
    warnings: obstacles.length > 0 ? [{ code: "bitmap-subtitle", stream: source.index, message }] : [],
  };
  const lacksForced = lacksForcedText(attempt, source, existingTexts(attempt, []));
  const mayRead = policy.subMode !== "skip" && mayBeRead(attempt, source);
  const isLean = request.lean === true && obstacles.length > 0;
  if (isLean && (mayRead || attempt.rewrite) && takeTextFor(attempt, source, texts)) {
    const replaced = behindText(attempt, pictures, obstacles);
    return { ...emptyDraft(), streams: mayRead && lacksForced ? withForcedCues(attempt, replaced) : [replaced] };
  }
  if (!mayRead || (policy.subMode === "auto" && obstacles.length === 0)) return alone;
  // Pictures that stay in the file would otherwise be read again on every run.
  if (action === "copy" && takeTextFor(attempt, source, texts)) {
    const streams = lacksForced ? withForcedCues(attempt, pictures) : [pictures];
    return { ...alone, streams, warnings: pictures.output?.flags.default ? alone.warnings : [] };
  }

  const failure = request.ocr?.get(source.index)?.failure;
  if (!failure) {
    const read = withText(attempt, pictures, obstacles.length > 0 ? obstacles : [ASKED_FOR], { hasRoom, lacksForced });
    return isLean ? { ...read, streams: read.streams.with(1, behindText(attempt, pictures, obstacles)) } : read;
  }
  const refusal: Reason = { code: "unreadable-track", ...ocrFailureMessage(source.index, failure) };
  return {
    ...alone,
    warnings: [...alone.warnings, ocrFailureWarning(source.index, failure)],
    refusals: policy.subtitleFailurePolicy === "fail" ? [refusal] : [],
  };
}

const ASKED_FOR: Reason = { code: "subtitle-codec", message: "The settings ask for text from every picture track" };

export const ocrFailureMessage = (stream: number, failure: Message): Message =>
  msg`Subtitle stream ${stream} cannot be read into text: ${failure}`;

export function ocrFailureWarning(stream: number, failure: Message): Warning {
  return { code: "ocr-failed", stream, ...ocrFailureMessage(stream, failure) };
}

/** The text goes before its pictures and takes their default flag, so that it is the one that a player picks. */
function withText(
  attempt: Attempt,
  pictures: SubtitlePlan,
  reasons: Reason[],
  { hasRoom, lacksForced }: { hasRoom: boolean; lacksForced: boolean },
): Draft {
  const { rewrite, policy, request, container, target } = attempt;
  const { source, output: kept = source } = pictures;
  const isShown = (codec: string): boolean => unshownReasons(attempt, codec).length === 0;
  const asAss = policy.ocrFormat === "ass" && isShown("ass") && (container === "mkv" || target.length > 0);
  const held = asAss ? (container === "mkv" ? "ass" : undefined) : rewrite && MUXER_SUPPORT[rewrite].textSubtitles;
  const inside = hasRoom && held && isShown(held) ? held : undefined;
  const codec = inside ?? (asAss ? "ass" : "subrip");

  const language = source.language ?? request.ocr?.get(source.index)?.language;
  const text: SubtitlePlan = {
    source,
    action: "ocr",
    reasons,
    output: { ...kept, codec, language },
    sidecar: inside ? undefined : UNNAMED,
    forcedCues: lacksForced ? "also" : undefined,
  };
  const behind = { ...pictures, output: { ...kept, flags: { ...kept.flags, default: false } } };
  const message = `The text is ${codecName(codec)}, since ASS would not show here`;
  return {
    ...emptyDraft(),
    streams: [text, inside ? behind : pictures],
    warnings: policy.ocrFormat === "ass" && !asAss ? [{ code: "ocr-format", stream: source.index, message }] : [],
  };
}
