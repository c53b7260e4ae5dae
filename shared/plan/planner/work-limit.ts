import { flag, msg, set } from "../../base/text/message.ts";
import type { Policy } from "../settings/schema.ts";
import { costliest } from "./attempt.ts";
import { leftAlone } from "./left-alone.ts";
import type { Plan } from "./plan.ts";

/** Each container's plan is judged by itself, so that one within the limit wins over one that is not. */
export function withinWorkLimit(planned: Plan, { maxWork }: Policy): Plan {
  if (maxWork === "transcode") return planned;
  const needed = costliest(planned.streams);
  if (needed === "remux" || needed === maxWork) return planned;
  const what = needed === "transcode" ? "picture" : "sound";
  const said = msg`Its ${what} would have to be encoded, which ${flag("maxWork", maxWork)} rules out; ${set("maxWork", needed)} to allow that`;
  return leftAlone(planned, { code: "max-work", ...said });
}
