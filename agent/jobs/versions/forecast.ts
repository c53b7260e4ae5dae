import { type Message, msg } from "../../../shared/base/text/message.ts";
import { playsAsItIs } from "../../../shared/plan/planner/as-it-is.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { peakInDoubt } from "../../../shared/plan/planner/total-bitrate.ts";
import type { Version } from "../../base/config/versions.ts";
import { bytesOf } from "../../engine/convert/make.ts";
import { planMedia } from "../../engine/convert/plan-file.ts";
import { identityFrom, laneOf, type WorkLane } from "../job.ts";
import type { Keeping } from "./needs.ts";
import type { Subject } from "./subject.ts";
import type { Entry, Forecast } from "./version-index.ts";

/** It has neither until the library has probed the film as it is now. */
export type Outlook = { forecast?: Forecast; refusal?: { state: "failed" | "left-out"; reason: Message } };

/** To measure a film's peak is to read all of it, which must keep to the window and to a pause. */
export const measuringLane = ({ settings }: Version): WorkLane | undefined =>
  settings.maxTotalBitrate ? "copy" : undefined;

const refused = (state: "failed" | "left-out", reason: Message): Outlook => ({
  forecast: { bytes: 0 },
  refusal: { state, reason },
});

/** By the library's stored probe. The job has the last word, since it looks into the film and asks the Arr. */
export async function forecastOf(
  { libraries: { index }, tools, stopping }: Keeping,
  { version }: Subject,
  { original, identity }: Entry,
): Promise<Outlook> {
  const row = index.get(original);
  if (index.factsOf(original).disc) return refused("left-out", msg`It is a disc, or part of one.`);
  if (!row || identityFrom(row) !== identity) return {};
  const media = index.mediaOf(original);
  if (!media) return refused("failed", msg`${row.error ?? "It cannot be read."}`);
  const run = { ...tools, ...version, signal: stopping };
  const { plan, request } = await planMedia(run, original, media, { lean: true }, { byHeader: true });
  const input = { media, target: version.target, policy: version.settings, request };
  if (plan.action === "none" || playsAsItIs(input))
    return { forecast: { bytes: 0, lane: peakInDoubt(input) ? measuringLane(version) : undefined } };
  const [why] = plan.refusals;
  if (!why) return { forecast: { bytes: bytesOf(plan), lane: laneOf(plan.action) } };
  // A worker may be able to do what this machine cannot.
  if (request.lacks?.length) return { forecast: { bytes: media.size } };
  return refused(whyLeftAlone(plan) ? "left-out" : "failed", msg`${why}.`);
}
