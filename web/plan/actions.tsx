import type { JSX } from "solid-js";
import type { PlanAction } from "../../shared/plan/planner/plan.ts";
import type { PlanJson } from "../../shared/plan/planner/plan-json.ts";
import { Badge } from "../kit/layout.tsx";
import type { Tone } from "../kit/tone.ts";

export const ACTIONS: Record<PlanAction, { label: string; about: string; tone: Tone }> = {
  none: { label: "Plays as it is", about: "Nothing needs to change.", tone: "good" },
  remux: { label: "Repack", about: "The picture and the sound are copied untouched.", tone: "accent" },
  audio: { label: "Convert sound", about: "The picture is copied untouched.", tone: "info" },
  transcode: { label: "Convert picture", about: "The picture is encoded again, which takes time.", tone: "warning" },
  refuse: { label: "Left alone", about: "playfit will not change it as things are.", tone: "danger" },
};

export const aboutWorkInPlace = ({ action, headerOnly }: PlanJson): string =>
  headerOnly ? "Nothing in the film changes but its header, so it need not be written again." : ACTIONS[action].about;

export function ActionBadge(props: { action: PlanAction }): JSX.Element {
  return <Badge tone={ACTIONS[props.action].tone}>{ACTIONS[props.action].label}</Badge>;
}
