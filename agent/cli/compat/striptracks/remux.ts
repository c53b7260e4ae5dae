import { pick } from "es-toolkit";
import type { PlannedRequest } from "../../../../shared/convert/pipeline/feasible.ts";
import { isWritable, type WritableContainer } from "../../../../shared/media/containers/containers.ts";
import { describeStream } from "../../../../shared/media/info/describe.ts";
import { streamsOfType } from "../../../../shared/media/info/media-info.ts";
import {
  losesDolbyVision,
  type Plan,
  type PlanRequest,
  type StreamPlan,
} from "../../../../shared/plan/planner/plan.ts";
import { planMedia, probeVideo, type Run } from "../../../engine/convert/plan-file.ts";
import { EXIT, ExitError } from "./exit-codes.ts";
import type { StripOptions } from "./options.ts";

const RULES = ["keepAudio", "reorder", "setDefaultAudio", "setDefaultSubtitles", "originalLanguage"] as const;

/** The run that applies the rules and may do nothing else. With no subtitle codes, no subtitle stays. */
export function strippingRun(run: Run, options: StripOptions): Run {
  return {
    ...run,
    target: [],
    probes: new Map(),
    settings: {
      ...run.settings,
      ...pick(options, RULES),
      keepSubtitles: options.keepSubtitles ?? "none",
      title: "name",
      subMode: "skip",
      // With no device to satisfy, this copies them.
      unsupportedVideoPolicy: "convert",
      validateOutput: true,
    },
    onPlan: assertOnlyCopies,
  };
}

const isUnasked = ({ action, reasons }: StreamPlan): boolean =>
  action === "drop" && !reasons.some(({ code }) => code === "language");

/** A picture or a sound that would not come through as it is. */
function harmed({ streams }: Plan): StreamPlan | undefined {
  return streams
    .filter(({ source }) => source.type === "video" || source.type === "audio")
    .find((stream) => ["convert", "extract"].includes(stream.action) || isUnasked(stream) || losesDolbyVision(stream));
}

function assertOnlyCopies(plan: Plan): void {
  const stream = harmed(plan);
  const [refusal] = plan.refusals;
  if (stream) {
    const what = `Stream ${stream.source.index} (${describeStream(stream.source)})`;
    const message = `${what} cannot be copied into a new file whole, so nothing was changed; use "playfit convert" for it.`;
    throw new ExitError(EXIT.unsupported, message);
  }
  if (refusal) throw new ExitError(EXIT.unsupported, `${refusal.message}.`);
}

/** Plans for the film's own container, and for MKV where that one cannot be written with the tracks as they are. */
export async function planRemux(run: Run, path: string, name: string): Promise<PlannedRequest> {
  const { media } = await probeVideo(run, path);
  const planFor = async (container: WritableContainer): Promise<PlannedRequest> => {
    const request: PlanRequest = { container, name, literalTracks: true };
    return { plan: (await planMedia(run, path, media, { ...request, inPlace: true })).plan, request };
  };
  const own = isWritable(media.container) ? await planFor(media.container) : undefined;
  const planned = own && own.plan.action !== "refuse" && !harmed(own.plan) ? own : await planFor("mkv");
  assertOnlyCopies(planned.plan);
  if (streamsOfType(media.streams, "audio").length === 0) {
    throw new ExitError(
      EXIT.noAudio,
      "It has no audio, so nothing was changed; check the file, or get another release.",
    );
  }
  return planned;
}
