import { CAPACITIES, containerName } from "../containers/containers.ts";
import { deviceReason, type Reason } from "../devices/reason.ts";
import { showsSubtitle } from "../devices/support.ts";
import { BITMAP_SUBTITLES, codecName, TEXT_SUBTITLES } from "../media/codecs.ts";
import { describeStream } from "../media/describe.ts";
import type { SubtitleStream } from "../media/media-info.ts";
import { sidecarEnding } from "../subtitles/sidecar-name.ts";
import { existingTexts, ocrReasons, takeTextFor } from "./picture-text.ts";
import { type Attempt, type Draft, emptyDraft, type StreamPlan, type Warning } from "./plan.ts";
import type { Choice } from "./selection.ts";
import { MADE_DEFAULT, REORDERED } from "./sound-order.ts";

type SubtitlePlan = StreamPlan & { source: SubtitleStream; output?: SubtitleStream };

/** `room` is how many more streams the result may have. */
export function planSubtitles(attempt: Attempt, choice: Choice<SubtitleStream>, room: number): Draft {
  const draft = emptyDraft();
  const texts = existingTexts(attempt, choice.kept);
  const plans: SubtitlePlan[] = [];
  let left = room;
  const placed = (plan: SubtitlePlan): SubtitlePlan =>
    plan.action === "extract" || plan.action === "drop" || left-- > 0
      ? plan
      : toSidecar(attempt, plan.source, crowdingReasons(attempt));
  for (const source of choice.kept) {
    const own = withUserOrder(placed(planSubtitle(attempt, source)), choice);
    const obstacles = own.action === "extract" ? own.reasons : unshownReasons(attempt, source.codec);
    const wanted = ocrReasons(attempt, source, obstacles);
    // Pictures that stay in the file would otherwise be read again on every run.
    const hasText = wanted.length > 0 && own.action === "copy" && takeTextFor(attempt, source, texts);
    const failure = wanted.length > 0 && !hasText ? attempt.job.ocr?.get(source.index)?.failure : undefined;
    const reads = wanted.length > 0 && !hasText && !failure;
    plans.push(...(reads ? withText(attempt, own, wanted, left-- > 0, draft) : [own]));
    draft.warnings.push(
      ...lossesOf(attempt, own, reads || (hasText && !own.output?.flags.default)),
      ...(failure ? [ocrFailureWarning(source.index, failure)] : []),
    );

    const lost =
      own.action === "drop" &&
      (attempt.job.inPlace || attempt.policy.subtitleFailurePolicy === "fail") &&
      source.codec === "unknown";
    const problem = lost
      ? "ffmpeg cannot read it; update ffmpeg, or remove it with --keep-subtitles"
      : attempt.policy.subtitleFailurePolicy === "fail" && failure;
    if (problem)
      draft.refusals.push({
        code: "unreadable-track",
        message: `Subtitle stream ${source.index} cannot be converted: ${problem}`,
      });
  }
  nameSidecars(attempt, plans);
  return { ...draft, streams: plans };
}

export function ocrFailureWarning(stream: number, failure: string): Warning {
  return { code: "ocr-failed", stream, message: `Subtitle stream ${stream} keeps only its pictures: ${failure}` };
}

/** Text from OCR is named last, since its language may be known only when the others are already being written. */
function nameSidecars({ job }: Attempt, plans: SubtitlePlan[]): void {
  const taken = [...(job.takenSidecars ?? [])];
  for (const plan of [
    ...plans.filter(({ action }) => action === "extract"),
    ...plans.filter(({ sidecar }) => sidecar === ""),
  ]) {
    plan.sidecar = plan.output && sidecarEnding(plan.output, taken);
    taken.push(plan.sidecar?.toLowerCase() ?? "");
  }
}

/** The text goes before its pictures and takes their default flag, so that it is the one that a player picks. */
function withText(
  attempt: Attempt,
  pictures: SubtitlePlan,
  reasons: Reason[],
  hasRoom: boolean,
  draft: Draft,
): SubtitlePlan[] {
  const { rewrite, policy, job, container } = attempt;
  const { source } = pictures;
  const shown = (codec: string | undefined): boolean =>
    codec !== undefined && unshownReasons(attempt, codec).length === 0;
  const ass = policy.ocrFormat === "ass" && shown("ass") && (container === "mkv" || attempt.target.length > 0);
  const inside = ass ? container === "mkv" && "ass" : rewrite && CAPACITIES[rewrite].textSubtitles;
  const embeds = hasRoom && inside !== false && shown(inside);
  const codec = (embeds && inside) || (ass ? "ass" : "subrip");
  if (policy.ocrFormat === "ass" && !ass) {
    draft.warnings.push({
      code: "ocr-format",
      stream: source.index,
      message: `The text is ${codecName(codec)}, since ASS would not show here`,
    });
  }
  const language = source.language ?? job.ocr?.get(source.index)?.language;
  const text: SubtitlePlan = {
    source,
    action: "ocr",
    reasons,
    output: { ...(pictures.output ?? source), codec, language },
    sidecar: embeds ? undefined : "",
  };
  if (!embeds || !pictures.output) return [text, pictures];
  return [text, { ...pictures, output: { ...pictures.output, flags: { ...pictures.output.flags, default: false } } }];
}

function planSubtitle(attempt: Attempt, source: SubtitleStream): SubtitlePlan {
  const { rewrite } = attempt;
  const unshown = unshownReasons(attempt, source.codec);
  const isText = TEXT_SUBTITLES.includes(source.codec);
  const held = !rewrite || CAPACITIES[rewrite].subtitles.includes(source.codec);
  // A picture track that a device cannot show does no harm until it is switched on.
  if (held && (!isText || unshown.length === 0)) return { source, action: "copy", reasons: [], output: source };

  const reasons = [...unshown];
  if (rewrite && !held)
    reasons.push({
      code: "container-codec",
      message: `${containerName(rewrite)} cannot hold ${codecName(source.codec)}`,
    });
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

function lossesOf(attempt: Attempt, { source, action, output }: SubtitlePlan, hasText: boolean): Warning[] {
  const name = describeStream(source);
  const warning = (code: Warning["code"], message: string): Warning[] => [{ code, stream: source.index, message }];
  if (!output) return warning("stream-dropped", `Subtitles that playfit cannot convert (${name}) are dropped`);
  if (source.codec === "ass" && output.codec !== "ass") {
    return warning("ass-styling-lost", `ASS styling (fonts, colours, positions) is lost in ${codecName(output.codec)}`);
  }
  if (!BITMAP_SUBTITLES.includes(source.codec) || hasText) return [];
  if (action === "extract") return warning("bitmap-subtitle", `Picture subtitles (${name}) are saved beside the film`);
  if (unshownReasons(attempt, source.codec).length === 0) return [];
  return warning("bitmap-subtitle", `Switching on the picture subtitles (${name}) makes the server transcode`);
}
