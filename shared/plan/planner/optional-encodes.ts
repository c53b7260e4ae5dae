import type { Policy } from "../settings/schema.ts";
import { WORTHWHILE_SAVING } from "./hard-links.ts";
import { isWork, type Plan, type PlanInput } from "./plan.ts";
import { plan } from "./planner.ts";
import { encodesOf } from "./work-limit.ts";

/** The settings that can ask for an encode which no device needs. Giving one up also gives up those before it. */
const WISHES = ["picture", "sound", "container"] as const;
export type Wish = (typeof WISHES)[number];

export function withoutWish<Given extends Policy>(policy: Given, wish: Wish): Given {
  const picture = { videoCodec: "auto", videoQuality: "match-source", maxVideoBitrate: undefined } as const;
  const sound = { audioQuality: "match-source", maxAudioBitrate: undefined } as const;
  const container = policy.container === "keep" ? "keep" : "auto";
  return { ...policy, ...picture, ...(wish !== "picture" && sound), ...(wish === "container" && { container }) };
}

/** An encode that only the settings ask for. It is kept only if the result has at most `mostBytes`. */
export type OptionalEncode = { wish: Wish; mostBytes: number };

/** Finds the least to give up for a plan that copies the picture and encodes less. */
export function optionalEncode(
  planned: Plan,
  { media, target, policy, request }: PlanInput,
): OptionalEncode | undefined {
  const [pictures, sounds] = [encodesOf(planned, "video"), encodesOf(planned, "audio")];
  if (pictures + sounds === 0) return undefined;
  for (const wish of WISHES) {
    const plainer = plan(media, target, withoutWish(policy, wish), request);
    if (encodesOf(plainer, "video") > 0 || (pictures === 0 && encodesOf(plainer, "audio") >= sounds)) continue;
    // Staying where it is may stand in for the container that was asked for, but a third one may not.
    if (wish === "container" && plainer.result.container !== media.container) return undefined;
    const causesSecondCopy = request.linked && !policy.rewriteLinked && !isWork(plainer.action);
    return { wish, mostBytes: media.size * (causesSecondCopy ? 1 - WORTHWHILE_SAVING : 1) };
  }
  return undefined;
}
