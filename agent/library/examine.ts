import type { PlannedRequest } from "../../shared/convert/pipeline/feasible.ts";
import { type ProbeCost, probeQuickly } from "../../shared/convert/pipeline/probe-quickly.ts";
import type { Tools } from "../../shared/convert/pipeline/task.ts";
import { mediaFromProbe } from "../../shared/media/info/from-probe.ts";
import { withoutTexts } from "../../shared/media/info/marks-from-probe.ts";
import { type MediaInfo, streamsOfType } from "../../shared/media/info/media-info.ts";
import type { Target } from "../../shared/plan/devices/target.ts";
import { isTextSidecar } from "../../shared/plan/planner/picture-text.ts";
import { planJson } from "../../shared/plan/planner/plan-json.ts";
import { mayTakeVersion } from "../../shared/plan/versions/instead.ts";
import { unserved } from "../../shared/plan/versions/plays-on.ts";
import { explain } from "../base/files/explain.ts";
import { planMedia } from "../engine/convert/plan-file.ts";
import type { ScanResult } from "./file-index.ts";
import { type Located, wouldStayLinked } from "./locate.ts";

/** Raised whenever the probe learns to see more, so that a library's stored probes are made again. */
export const PROBE_EDITION = 1;

const limitsRefFrames = (target: Target): boolean =>
  target.some(({ video }) => video.some(({ modes }) => modes?.some(({ refFrames }) => refFrames !== undefined)));

/** Plans a file as its job would, but for a look at the picture. `known` is its probe from an earlier scan, if it has not changed since. */
export async function examine(
  tools: Tools,
  file: Located,
  known?: MediaInfo,
  withVersions = (): string[] => [],
  onCost?: (cost: ProbeCost) => void,
): Promise<ScanResult> {
  const { path, library } = file;
  const linked = (await wouldStayLinked(file)) || undefined;
  const countsRefFrames = limitsRefFrames(library.target);
  const lacksRefFrames = ({ streams }: MediaInfo): boolean =>
    streamsOfType(streams, "video").some(({ codec, refFrames }) => codec === "h264" && refFrames === undefined);
  try {
    const usable = known && !(countsRefFrames && lacksRefFrames(known)) ? known : undefined;
    const media = usable ?? mediaFromProbe(await probeQuickly(tools, path, { sparing: !countsRefFrames, onCost }));
    const asked = { inPlace: true, linked };
    const planFor = (target: Target): Promise<PlannedRequest> =>
      planMedia({ ...tools, ...library, target }, path, media, asked, { byHeader: true });
    const forAll = await planFor(library.target);
    // A film that would be refused need not suit the devices that have a version of it.
    const ids = mayTakeVersion(forAll.plan) ? withVersions() : [];
    const served = ids.length > 0 ? ids : undefined;
    const { plan, request } = served ? await planFor(unserved(library.target, served)) : forAll;
    const takenSidecars = request.takenSidecars?.filter(isTextSidecar);
    return {
      media: withoutTexts(media),
      facts: { takenSidecars, probeEdition: PROBE_EDITION, lacks: request.lacks, linked, served },
      plan: planJson(path, plan),
    };
  } catch (error) {
    tools.signal?.throwIfAborted();
    return { error: explain(error) };
  }
}
