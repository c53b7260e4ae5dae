import type { Policy } from "../settings/schema.ts";
import { WORTHWHILE_SAVING } from "./hard-links.ts";
import { isWork, type Plan, type PlanInput } from "./plan.ts";
import { plan } from "./planner.ts";

/** The settings that can ask for an encode which no device needs. Giving one up also gives up those before it. */
const WISHES = ["picture", "sound", "container", "tidying"] as const;
export type Wish = (typeof WISHES)[number];

export function withoutWish<Given extends Policy>(policy: Given, wish: Wish): Given {
  const unasked: Record<Wish, Partial<Policy>> = {
    picture: { videoCodec: "auto", videoQuality: "match-source", maxVideoBitrate: undefined },
    sound: { audioQuality: "match-source", maxAudioBitrate: undefined },
    container: { container: policy.container === "keep" ? "keep" : "auto" },
    // The least change takes a file out of a container that playfit does not write, and that can mean an encode.
    tidying: {
      title: "keep",
      surround: "keep",
      reorder: false,
      tagOriginalAudio: false,
      keepAudio: undefined,
      keepSubtitles: undefined,
      setDefaultAudio: undefined,
      setDefaultSubtitles: undefined,
      subMode: policy.subMode === "skip" ? "skip" : "auto",
    },
  };
  return Object.assign({}, policy, ...WISHES.slice(0, WISHES.indexOf(wish) + 1).map((each) => unasked[each]));
}

const encodesOf = ({ streams }: Plan, type: "video" | "audio"): number =>
  streams.filter(({ source, action }) => source.type === type && action === "convert").length;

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
    if (wish === "container" && plainer.result.container !== media.container) continue;
    if (wish === "tidying" && plainer.action !== "none") continue;
    const causesSecondCopy = request.linked && !policy.rewriteLinked && !isWork(plainer.action);
    return { wish, mostBytes: media.size * (causesSecondCopy ? 1 - WORTHWHILE_SAVING : 1) };
  }
  return undefined;
}
