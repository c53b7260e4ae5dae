import { uniq } from "es-toolkit";
import { uncapitalised } from "../../base/text/case.ts";
import { flag, inTerminal, joinMessages, msg, type Step, set } from "../../base/text/message.ts";
import { containerName } from "../../media/containers/containers.ts";
import { andOthers, type Reason } from "../devices/reason.ts";
import { allowsLoss, type LossKind } from "../settings/loss-kinds.ts";
import type { Loss } from "./loss.ts";
import { lossesOf } from "./losses.ts";
import { type Attempt, type Draft, isForInPlace, type Plan, type PlanInput } from "./plan.ts";

type Terms = Pick<PlanInput, "policy" | "request">;

/** The losses that stand in the way of this work. Work that leaves the original alone may cause any. */
export function forbiddenLosses(losses: readonly Loss[], { policy, request }: Terms): Loss[] {
  if (!isForInPlace(request)) return [];
  return losses.filter(({ kind, needsConsent }) => needsConsent && !allowsLoss(policy, kind));
}

/** This encode loses something that is not allowed, and a later one might lose something that is. */
export function mayFindAllowedEncode(attempt: Attempt, { streams, warnings }: Draft): boolean {
  if (attempt.policy.allowLoss.length === 0) return false;
  // Dolby Vision and HDR10+ go in every encode alike.
  const choosable = warnings.filter(({ code }) => code !== "dolby-vision-lost" && code !== "hdr10-plus-lost");
  return forbiddenLosses(lossesOf(attempt, streams, choosable), attempt).length > 0;
}

/** The user may rather give up something else, so a refusal also names the rival that spares part of what it loses. */
export function withOtherWay(chosen: Plan, rivals: readonly Plan[], terms: Terms): Plan {
  const kindsIn = ({ losses }: Plan): LossKind[] => uniq(forbiddenLosses(losses, terms).map(({ kind }) => kind));
  const own = kindsIn(chosen);
  const other = rivals.find((rival) => rival.action !== "refuse" && own.some((kind) => !kindsIn(rival).includes(kind)));
  return other ? { ...chosen, otherWay: { container: other.result.container, kinds: kindsIn(other) } } : chosen;
}

export function withConsent(planned: Plan, input: PlanInput): Plan {
  const losses = forbiddenLosses(planned.losses, input);
  if (losses.length === 0 || !input.request.inPlace) return planned;
  const what = uniq(losses.map(({ message }) => message)).map((text, at) => (at === 0 ? text : uncapitalised(text)));
  const [first, ...others] = input.target.filter(({ id }) => losses.some(({ devices }) => devices.includes(id)));
  const plays = others.length > 0 ? "play" : "plays";
  const worseOff = first ? ` (${andOthers(first.name, others.length)} ${plays} it today)` : "";
  const allow = (kinds: LossKind[]): Step => set("allowLoss", uniq([...input.policy.allowLoss, ...kinds]).join(","));
  const { otherWay } = planned;
  const waysOn = [
    msg`${allow(losses.map(({ kind }) => kind))} to accept that (${flag("allowQualityLoss")} accepts every loss)`,
    ...(otherWay ? [msg`${allow(otherWay.kinds)} to lose that instead in ${containerName(otherWay.container)}`] : []),
    ...(input.target.length > 1 ? [msg`choose fewer devices`] : []),
    msg`or make a version${inTerminal(" with --beside or --output-dir")}`,
  ];
  const refusal: Reason = {
    code: "quality-loss",
    ...msg`${what.join(", and ")}${worseOff}; ${joinMessages(waysOn, ", ")}`,
  };
  return { ...planned, action: "refuse", refusals: [...planned.refusals, refusal] };
}
