import { CAPACITIES, containerName } from "../containers/containers.ts";
import { deviceReason, type Reason } from "../devices/reason.ts";
import { showsSubtitle } from "../devices/support.ts";
import { BITMAP_SUBTITLES, codecName, TEXT_SUBTITLES } from "../media/codecs.ts";
import { describeStream } from "../media/describe.ts";
import type { SubtitleStream } from "../media/media-info.ts";
import { sidecarEnding } from "../subtitles/sidecar-name.ts";
import { type Attempt, type Draft, emptyDraft, type StreamPlan, type Warning } from "./plan.ts";
import type { Choice } from "./selection.ts";
import { MADE_DEFAULT, REORDERED } from "./sound-order.ts";

type SubtitlePlan = StreamPlan & { source: SubtitleStream; output?: SubtitleStream };

/** `room` is how many more streams the result may have. */
export function planSubtitles(attempt: Attempt, choice: Choice<SubtitleStream>, room: number): Draft {
  const draft = emptyDraft();
  const taken = [...(attempt.job.takenSidecars ?? [])];
  let left = room;
  for (const source of choice.kept) {
    let plan = planSubtitle(attempt, source);
    if (plan.action === "copy" || plan.action === "convert") {
      if (left-- <= 0) plan = toSidecar(attempt, source, crowdingReasons(attempt));
    }
    if (plan.action === "extract" && plan.output) {
      plan.sidecar = sidecarEnding(plan.output, taken);
      taken.push(plan.sidecar.toLowerCase());
    }
    draft.streams.push(withUserOrder(plan, choice));
    draft.warnings.push(...lossesOf(attempt, plan));
    if (plan.action === "drop" && attempt.job.inPlace && source.codec === "unknown") {
      const message = `ffmpeg cannot read subtitle stream ${source.index}, so it would be lost; update ffmpeg, or remove it with --keep-subtitles`;
      draft.refusals.push({ code: "unreadable-track", message });
    }
  }
  return draft;
}

function planSubtitle(attempt: Attempt, source: SubtitleStream): SubtitlePlan {
  const { rewrite } = attempt;
  const unshown = unshownReasons(attempt, source.codec);
  const isText = TEXT_SUBTITLES.includes(source.codec);
  const held = !rewrite || CAPACITIES[rewrite].subtitles.includes(source.codec);
  // A picture track that a device cannot show does no harm until it is switched on, and nothing else could replace it.
  if (held && (!isText || unshown.length === 0)) return { source, action: "copy", reasons: [], output: source };

  const reasons = [...unshown];
  if (rewrite && !held) {
    reasons.push({
      code: "container-codec",
      message: `${containerName(rewrite)} cannot hold ${codecName(source.codec)}`,
    });
  }
  const codec = rewrite && CAPACITIES[rewrite].textSubtitles;
  if (isText && codec && unshownReasons(attempt, codec).length === 0 && !keepsAssBeside(attempt, source)) {
    return { source, action: "convert", reasons, output: { ...source, codec } };
  }
  return toSidecar(attempt, source, reasons);
}

function unshownReasons({ target, container }: Attempt, codec: string): Reason[] {
  return target
    .filter((device) => !showsSubtitle(device, codec, container))
    .map((device) => deviceReason(device, "subtitle-codec", `cannot show embedded ${codecName(codec)} subtitles`));
}

const keepsAssBeside = (attempt: Attempt, { codec }: SubtitleStream): boolean =>
  codec === "ass" && attempt.target.length > 0 && unshownReasons(attempt, codec).length === 0;

function toSidecar(attempt: Attempt, source: SubtitleStream, reasons: Reason[]): SubtitlePlan {
  const extract = (codec: string): SubtitlePlan => ({
    source,
    action: "extract",
    reasons,
    output: { ...source, codec },
  });
  if (TEXT_SUBTITLES.includes(source.codec)) return extract(keepsAssBeside(attempt, source) ? "ass" : "subrip");
  // No container but AVI holds XSUB, and its four colours fit VobSub exactly.
  if (BITMAP_SUBTITLES.includes(source.codec)) return extract(source.codec === "xsub" ? "dvd_subtitle" : source.codec);
  return { source, action: "drop", reasons };
}

function crowdingReasons({ target }: Attempt): Reason[] {
  return target
    .filter((device) => device.maxStreams !== undefined)
    .map((device) =>
      deviceReason(device, "stream-count", `cannot play a file with more than ${device.maxStreams} streams`),
    );
}

function withUserOrder(plan: SubtitlePlan, { kept, preferred, reordered }: Choice<SubtitleStream>): SubtitlePlan {
  if (!plan.output || plan.action === "extract") return plan;
  const isDefault = preferred ? plan.source === preferred : plan.source.flags.default;
  const reasons = [
    ...plan.reasons,
    ...(reordered && plan.source === kept[0] ? [REORDERED] : []),
    ...(isDefault === plan.source.flags.default ? [] : [MADE_DEFAULT]),
  ];
  return { ...plan, reasons, output: { ...plan.output, flags: { ...plan.output.flags, default: isDefault } } };
}

function lossesOf(attempt: Attempt, { source, action, output }: SubtitlePlan): Warning[] {
  const name = describeStream(source);
  const warning = (code: Warning["code"], message: string): Warning[] => [{ code, stream: source.index, message }];
  if (!output) return warning("stream-dropped", `Subtitles that playfit cannot convert (${name}) are dropped`);
  if (source.codec === "ass" && output.codec !== "ass") {
    return warning("ass-styling-lost", `ASS styling (fonts, colours, positions) is lost in ${codecName(output.codec)}`);
  }
  if (!BITMAP_SUBTITLES.includes(source.codec)) return [];
  if (action === "extract") return warning("bitmap-subtitle", `Picture subtitles (${name}) are saved beside the film`);
  if (unshownReasons(attempt, source.codec).length === 0) return [];
  return warning("bitmap-subtitle", `Switching on the picture subtitles (${name}) makes the server transcode`);
}
