import { flag, msg } from "../../base/text/message.ts";
import { containerName, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { BITMAP_SUBTITLES, codecName, TEXT_SUBTITLES } from "../../media/info/codecs.ts";
import { describeStream } from "../../media/info/describe.ts";
import type { SubtitleStream } from "../../media/info/media-info.ts";
import { sidecarEnding } from "../../media/subtitles/sidecar-name.ts";
import { deviceReason, type Reason } from "../devices/reason.ts";
import { withFoundLabels } from "./found-labels.ts";
import { withInheritedDefault } from "./lean-extras.ts";
import { existingTexts, planPictureText } from "./picture-text.ts";
import {
  type Attempt,
  type Draft,
  embedded,
  mergeDrafts,
  type StreamPlan,
  streamWarnings,
  type Warning,
} from "./plan.ts";
import type { Choice } from "./selection.ts";
import { MADE_DEFAULT, REORDERED } from "./sound-order.ts";
import { isPlainText, planStyledText } from "./styled-text.ts";
import { HAS_TEXT, type SubtitlePlan, UNNAMED, unshownReasons } from "./subtitle-plan.ts";

const CORRECTED: Reason = { code: "text-corrected", message: "Its text was corrected" };

/** `room` is how many more streams the result may have. */
export function planSubtitles(attempt: Attempt, choice: Choice<SubtitleStream>, room: number): Draft {
  const texts = existingTexts(attempt, choice.kept);
  const plainTexts = choice.kept.filter(isPlainText);
  const drafts: Draft[] = [];
  let left = room;
  for (const source of choice.kept) {
    const first = planSubtitle(attempt, source);
    const isInside = first.action === "copy" || first.action === "convert";
    const own = withUserOrder(
      isInside && left <= 0 ? toSidecar(attempt, source, crowdingReasons(attempt)) : first,
      choice,
    );
    const draft = BITMAP_SUBTITLES.includes(source.codec)
      ? planPictureText(attempt, own, texts, left > Number(own.action === "copy"))
      : textDraft(attempt, losesStyling(own) ? planStyledText(attempt, own, plainTexts, left) : [own]);
    drafts.push(draft);
    left -= embedded(draft.streams).length;
  }
  const draft = mergeDrafts(drafts);
  const streams = attempt.request.lean && !choice.preferred ? withInheritedDefault(draft.streams) : draft.streams;
  return { ...draft, streams: withSidecarNames(attempt, withFoundLabels(attempt, streams)) };
}

/** `streams` are all made from one track, and the last is the fullest. */
function textDraft(attempt: Attempt, streams: SubtitlePlan[]): Draft {
  const fullest = streams.at(-1) as SubtitlePlan;
  return { streams, needs: [], warnings: lossesOf(fullest), refusals: refusalsFor(attempt, fullest) };
}

const losesStyling = ({ source, output }: StreamPlan): boolean =>
  source.codec === "ass" && output !== undefined && output.codec !== "ass";

/** Text from OCR is named last, since its language may be known only when the others are already being written. */
function withSidecarNames({ request }: Attempt, streams: StreamPlan[]): StreamPlan[] {
  if (!streams.some(({ sidecar }) => sidecar === UNNAMED)) return streams;
  const taken = [...(request.takenSidecars ?? [])];
  const names = new Map<StreamPlan, string>();
  for (const stream of streams.toSorted((a, b) => Number(a.action === "ocr") - Number(b.action === "ocr"))) {
    if (stream.sidecar !== UNNAMED || stream.output?.type !== "subtitle") continue;
    const ending = sidecarEnding(stream.output, taken, request.sidecarCodeFirst);
    names.set(stream, ending);
    taken.push(ending.toLowerCase());
  }
  return streams.map((stream) => (names.has(stream) ? { ...stream, sidecar: names.get(stream) } : stream));
}

function planSubtitle(attempt: Attempt, source: SubtitleStream): SubtitlePlan {
  const { rewrite, request } = attempt;
  if (request.corrected?.streams.includes(source.index)) {
    return { source, action: "ocr", reasons: [CORRECTED], output: source };
  }
  const unshown = unshownReasons(attempt, source.codec);
  const isText = TEXT_SUBTITLES.includes(source.codec);
  const held = !rewrite || MUXER_SUPPORT[rewrite].subtitles.includes(source.codec);
  // A picture track that a device cannot show does no harm until it is switched on.
  if (held && (!isText || unshown.length === 0)) return { source, action: "copy", reasons: [], output: source };

  const reasons = [...unshown];
  if (rewrite && !held) {
    reasons.push({
      code: "container-codec",
      message: `${containerName(rewrite)} cannot hold ${codecName(source.codec)}`,
    });
  }
  const codec = rewrite && MUXER_SUPPORT[rewrite].textSubtitles;
  if (isText && codec && unshownReasons(attempt, codec).length === 0 && !keepsAssBeside(attempt, source)) {
    return { source, action: "convert", reasons, output: { ...source, codec } };
  }
  return toSidecar(attempt, source, reasons);
}

const keepsAssBeside = (attempt: Attempt, { codec }: SubtitleStream): boolean =>
  codec === "ass" && attempt.target.length > 0 && unshownReasons(attempt, codec).length === 0;

function toSidecar(attempt: Attempt, source: SubtitleStream, reasons: Reason[]): SubtitlePlan {
  const codec = sidecarCodec(attempt, source);
  if (!codec) return { source, action: "drop", reasons };
  return { source, action: "extract", reasons, output: { ...source, codec }, sidecar: UNNAMED };
}

function sidecarCodec(attempt: Attempt, source: SubtitleStream): string | undefined {
  if (TEXT_SUBTITLES.includes(source.codec)) return keepsAssBeside(attempt, source) ? "ass" : "subrip";
  // No container but AVI holds XSUB, and its four colours fit VobSub exactly.
  if (source.codec === "xsub") return "dvd_subtitle";
  return BITMAP_SUBTITLES.includes(source.codec) ? source.codec : undefined;
}

function crowdingReasons({ target }: Attempt): Reason[] {
  return target
    .filter((device) => device.maxStreams !== undefined)
    .map((device) =>
      deviceReason(device, "stream-count", `cannot play a file with more than ${device.maxStreams} streams`),
    );
}

function withUserOrder(plan: SubtitlePlan, { kept, preferred, reordered }: Choice<SubtitleStream>): SubtitlePlan {
  if (!plan.output || plan.action === "extract" || (!preferred && !reordered)) return plan;
  const isDefault = preferred ? plan.source === preferred : plan.source.flags.default;
  const reasons = [
    ...plan.reasons,
    ...(reordered && plan.source === kept[0] ? [REORDERED] : []),
    ...(isDefault === plan.source.flags.default ? [] : [MADE_DEFAULT]),
  ];
  return { ...plan, reasons, output: { ...plan.output, flags: { ...plan.output.flags, default: isDefault } } };
}

export function lossesOf(plan: StreamPlan): Warning[] {
  const { source, output, reasons } = plan;
  const isReplaced = reasons.includes(HAS_TEXT);
  return streamWarnings(source, {
    "stream-dropped":
      !output && !isReplaced && `Subtitles that playfit cannot convert (${describeStream(source)}) are dropped`,
    "ass-styling-lost":
      (isReplaced || losesStyling(plan)) &&
      `ASS styling (fonts, colours, positions) is lost in ${output ? codecName(output.codec) : "the plain track"}`,
  });
}

function refusalsFor({ request, policy }: Attempt, { source, action }: SubtitlePlan): Reason[] {
  const mustKeep = request.inPlace || policy.subtitleFailurePolicy === "fail";
  if (action !== "drop" || source.codec !== "unknown" || !mustKeep) return [];
  const said = msg`ffmpeg cannot read subtitle stream ${source.index}, so it would be lost; update ffmpeg, or remove it with ${flag("keepSubtitles")}`;
  return [{ code: "unreadable-track", ...said }];
}
