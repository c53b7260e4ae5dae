import { msg, step } from "../../base/text/message.ts";
import { containerName } from "../../media/containers/containers.ts";
import { describeStream } from "../../media/info/describe.ts";
import type { Reason } from "../devices/reason.ts";
import type { Plan, StreamPlan, WarningCode } from "./plan.ts";

const DEGRADING: WarningCode[] = ["dolby-vision-lost", "hdr10-plus-lost"];

/** Refuses a plan unless every stream stays in the file as it is. Only plain text may change its format. */
export function withCopiesOnly(planned: Plan): Plan {
  const name = containerName(planned.result.container);
  const refusals = planned.streams.flatMap((stream): Reason[] => {
    const harm = harmTo(stream, planned);
    if (!harm) return [];
    const { source, reasons } = stream;
    const why = reasons[0] ? msg` (${reasons[0]})` : "";
    const said = msg`In ${name}, stream ${source.index} (${describeStream(source)}) would ${harm}${why}; keep the container, or ${step("accept-conversion")}`;
    return [{ code: "container-codec", ...said }];
  });
  if (refusals.length === 0) return planned;
  return { ...planned, action: "refuse", refusals: [...refusals, ...planned.refusals] };
}

function harmTo({ source, action }: StreamPlan, { warnings }: Plan): string | undefined {
  if (action === "drop") return "be lost";
  if (action === "extract" || action === "ocr") return "leave the file";
  if (action === "convert" && source.type !== "subtitle") return "have to be encoded";
  const loss = warnings.find(({ code, stream }) => stream === source.index && DEGRADING.includes(code));
  return loss && "lose its dynamic HDR data";
}
