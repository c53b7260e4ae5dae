import { sumBy } from "es-toolkit";
import { msg, turnOn } from "../../base/text/message.ts";
import { formatBytes } from "../../base/text/units.ts";
import { audioBitrate } from "../../media/info/bitrates.ts";
import type { Reason } from "../devices/reason.ts";
import { leavesFilmAlone } from "./header-only.ts";
import { leftAlone } from "./left-alone.ts";
import { isWork, type Plan, type PlanInput } from "./plan.ts";

/** The share of a hard-linked file that work must save, if no device needs it, to be worth a second copy. */
export const WORTHWHILE_SAVING = 0.1;

const LINKED = "It has another hard link, as a seeding torrent does";

/** A second picture names no device, but is dropped only where a player would trip over it. */
const helpsPlayback = ({ device, code }: Reason): boolean => device !== undefined || code === "extra-video";

/** Only sound counts: subtitles and attachments are a sliver of any film. */
function bytesDropped({ source: { duration = 0 }, streams }: Plan): number {
  const bitrate = sumBy(streams, ({ source, action }) =>
    source.type === "audio" && action === "drop" ? audioBitrate(source) : 0,
  );
  return (bitrate * duration) / 8;
}

/** What an encode saves is known only once it is made, and is judged then. */
function isTrifling(planned: Plan, asItIs: Plan): boolean {
  if (planned.action !== "remux" || bytesDropped(planned) >= planned.source.size * WORTHWHILE_SAVING) return false;
  return ![planned, ...asItIs.streams].some(({ reasons }) => reasons.some(helpsPlayback));
}

/** A swap frees nothing while the original has another name, so the film is then on the disk twice. */
export function withHardLink(planned: Plan, asItIs: Plan | undefined, { policy, request }: PlanInput): Plan {
  if (!request.linked || !asItIs || !isWork(planned.action) || leavesFilmAlone(planned)) return planned;
  const size = formatBytes(planned.source.size);
  const isSpared = !policy.rewriteLinked && isTrifling(planned, asItIs);
  const wayOn = msg`${turnOn("rewriteLinked")}, or wait until that link is gone`;
  if (isSpared && request.inPlace) {
    const said = msg`${LINKED}, so its ${size} would be stored twice for a small change that no device needs; ${wayOn}`;
    return leftAlone(planned, { code: "hard-linked", ...said });
  }
  const said = isSpared
    ? msg`${LINKED}, so in-place work leaves it alone rather than have its ${size} stored twice; ${wayOn}`
    : msg`${LINKED}, so once it is replaced the film is stored twice: the original's ${size} stay in use until that link is gone`;
  return { ...planned, warnings: [...planned.warnings, { code: "stored-twice", ...said }] };
}
