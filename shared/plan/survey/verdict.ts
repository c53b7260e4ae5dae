import { uniqBy } from "es-toolkit";
import { stemOf } from "../../base/paths/names.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { type OcrSupport, unreadableTracks } from "../../media/ocr/preflight.ts";
import { targetFor } from "../devices/learned.ts";
import { REASON_LABELS } from "../devices/reason.ts";
import type { Target } from "../devices/target.ts";
import { unplayedOn } from "../planner/as-it-is.ts";
import { containerOptions } from "../planner/container-choice.ts";
import { whyLeftAlone } from "../planner/left-alone.ts";
import { kindsLost, kindsOf, lossesRefused } from "../planner/loss-gist.ts";
import { isWork, type Plan, type PlanAction, type PlanInput, type PlanRequest, storedSize } from "../planner/plan.ts";
import { assess } from "../planner/planner.ts";
import { allowsLoss, type LossKind } from "../settings/loss-kinds.ts";
import type { Policy } from "../settings/schema.ts";
import { unplayedByAll, unserved } from "../versions/plays-on.ts";
import { causesIn, containerCause } from "./causes.ts";

/** What the agent's index knows of a file. `probe`, `facts` and `versions`, which has the probes of those that are made, are JSON texts. */
export type IndexEntry = {
  path: string;
  library: string;
  size: number;
  probe: string | null;
  facts: string | null;
  versions?: string | null;
};

export type Facts = Pick<PlanRequest, "takenSidecars" | "lacks" | "linked" | "disc"> & {
  probeEdition?: number;
  /** The devices that it would be refused for, and that are left to its versions. */
  served?: string[];
};

/** What one library's files are planned by. */
export type Rules = {
  target: Target;
  policy: Policy;
  reach: OcrSupport;
  /** The further devices that the library's versions are for. */
  others?: Target;
};

/** Each device that the library's films are meant for. */
export const householdOf = ({ target, others = [] }: Rules): Target => uniqBy([...target, ...others], ({ id }) => id);

/** The gist of a file's in-place plan. */
export type Verdict = {
  action: PlanAction;
  seconds: number;
  sizeAfter: number;
  /** It has a loss that needs consent, whether or not that is given. */
  losesQuality: boolean;
  /** What the work would lose. */
  losses: readonly LossKind[];
  /** It is refused until these are allowed, and for nothing else. */
  toAllow: readonly LossKind[];
  readsPictures: boolean;
  /** What stands in the way of the file as it is. */
  causes: readonly string[];
  /** The devices that play neither it nor a version of it. An assumed limit of the picture does not count. */
  unplayedOn: readonly string[];
};

/** What the agent would plan the file from. Nothing for a file that it could not probe. */
export function planInput({ path, probe, facts }: IndexEntry, { target, policy, reach }: Rules): PlanInput | undefined {
  if (!probe) return undefined;
  const media: MediaInfo = JSON.parse(probe);
  const ocr = new Map(unreadableTracks(media.streams, reach));
  const { served, ...known }: Facts = JSON.parse(facts ?? "{}");
  return {
    media,
    target: unserved(target, served),
    policy,
    request: { inPlace: true, name: stemOf(path), ocr, ...known },
  };
}

export function verdictOf(entry: IndexEntry, rules: Rules): Verdict {
  const input = planInput(entry, rules);
  const { planned, asItIs } = input ? assess(input) : {};
  const rewrite = planned && isWork(planned.action) ? planned : undefined;
  const why = whyLeftAlone(planned);
  const spared = why ? [REASON_LABELS[why.code] ?? why.message] : [];
  return {
    action: planned?.action ?? "refuse",
    seconds: input?.media.duration ?? 0,
    sizeAfter: rewrite ? storedSize(rewrite) : entry.size,
    losesQuality: planned?.losses.some(({ needsConsent }) => needsConsent) ?? false,
    losses: rewrite ? kindsLost(rewrite) : [],
    toAllow: planned ? kindsOf(lossesRefused(planned)).filter((kind) => !allowsLoss(rules.policy, kind)) : [],
    readsPictures: rewrite?.streams.some(({ action }) => action === "ocr") ?? false,
    causes: input && asItIs ? spared.concat(causesOf(input, asItIs)) : [spared[0] ?? "Cannot be read"],
    unplayedOn:
      input && asItIs ? unplayedInHousehold(entry, rules, input, asItIs) : householdOf(rules).map(({ id }) => id),
  };
}

function causesOf({ media, target, policy }: PlanInput, asItIs: Plan): string[] {
  const { container } = media;
  const causes = causesIn(asItIs);
  return containerOptions(container, targetFor(target, media), policy).mustMove
    ? [containerCause(container), ...causes]
    : causes;
}

function unplayedInHousehold(
  entry: IndexEntry,
  { target, others = [], policy }: Rules,
  input: PlanInput,
  asItIs: Plan,
): string[] {
  const byFilm = unplayedOn(input, asItIs);
  if (!entry.versions && others.length === 0) return byFilm;
  const versions: MediaInfo[] = JSON.parse(entry.versions ?? "[]");
  const own = unplayedByAll(versions, target, policy).filter((id) => byFilm.includes(id));
  // Each of those has its own version's receiver.
  const further = unplayedByAll([input.media, ...versions], others, { ...policy, passthrough: [] });
  return [...own, ...further.filter((id) => !target.some((device) => device.id === id))];
}
