import type { Container } from "../../media/containers/containers.ts";
import { describeStream } from "../../media/info/describe.ts";
import type { Purpose, Stream } from "../../media/info/media-info.ts";
import { isForced, purposeOf } from "../../media/info/track-names.ts";
import type { Reason } from "../devices/reason.ts";
import { isHeaderOnly } from "./header-only.ts";
import type { Loss } from "./loss.ts";
import type { Plan, PlanAction, StreamAction, StreamPlan, Warning } from "./plan.ts";

// The published form of a plan. Scripts depend on it: add fields, and change none.

export type StreamJson = {
  index: number;
  type: Stream["type"];
  codec: string;
  action: StreamAction;
  to?: string;
  reasons: Reason[];
  language?: string;
  title?: string;
  /** The stream in words, before and after. */
  description: string;
  becomes?: string;
  default?: boolean;
  /** Only on a subtitle track. */
  forced?: boolean;
  /** Only on a sound or subtitle track. */
  purpose?: Purpose;
  /** What follows the output's stem in the sidecar's name. */
  sidecar?: string;
};

export type PlanJson = {
  file: string;
  action: PlanAction;
  /** Nothing inside the film changes but its header, so work in place need not write it anew. */
  headerOnly?: true;
  container: { from: Container; to: Container };
  streams: StreamJson[];
  /** Why the container or the title changes, and why a file is refused. */
  reasons: Reason[];
  losses: Loss[];
  warnings: Warning[];
};

export function streamJson({ source, action, output, reasons, sidecar }: StreamPlan): StreamJson {
  const converted = action === "copy" || output === source ? undefined : output;
  return {
    index: source.index,
    type: source.type,
    codec: source.codec,
    action,
    to: converted?.codec,
    reasons,
    language: source.language,
    title: source.title,
    description: describeStream(source),
    becomes: converted && describeStream(converted),
    default: output?.flags.default,
    forced: source.type === "subtitle" ? isForced(source) : undefined,
    purpose: source.type === "audio" || source.type === "subtitle" ? purposeOf(source) : undefined,
    sidecar,
  };
}

export function planJson(file: string, plan: Plan): PlanJson {
  return {
    file,
    action: plan.action,
    headerOnly: isHeaderOnly(plan) || undefined,
    container: { from: plan.source.container, to: plan.result.container },
    streams: plan.streams.map(streamJson),
    reasons: [...plan.refusals, ...plan.reasons],
    losses: plan.losses,
    warnings: plan.warnings,
  };
}
