import { formatBytes, formatCount, formatDuration } from "../../base/text/units.ts";
import { describeStream } from "../../media/info/describe.ts";
import { isHeaderOnlyMux } from "./header-only.ts";
import type { MuxPlan } from "./plan.ts";
import type { MuxTrack } from "./tracks.ts";

/** What becomes of a track, such as `copy as AC-3 5.1, German, default, 250 ms later`. */
export function trackOutcome({ action, source, output, delay, aspect, refusal }: MuxTrack): string {
  if (refusal || !output) return refusal ? "cannot be held" : "leave out";
  const now = describeStream(source);
  const after = describeStream(output);
  const verb = action === "convert" ? "rewrite" : "copy";
  return [
    after === now ? verb : `${verb} as ${after}`,
    output.flags.default && output.type !== "attachment" && "default",
    delay !== 0 && `${Math.round(Math.abs(delay) * 1000)} ms ${delay > 0 ? "later" : "earlier"}`,
    aspect && `shown at ${aspect.toFixed(2)}:1`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** What the result has beside its tracks, a line for each. */
export function resultFacts(plan: MuxPlan): string[] {
  const { result, chapters, attachments, split, settings, previousUid, nextUid } = plan;
  const each = split && (split.by === "size" ? `at most ${formatBytes(split.bytes)}` : formatDuration(split.seconds));
  return [
    isHeaderOnlyMux(plan) && "Only the header changes",
    result.title && `Title: ${result.title}`,
    chapters.length > 0 && formatCount(chapters.length, "chapter"),
    ...attachments.map(
      ({ from, name, mimeType, firstOnly }) =>
        typeof from === "string" && `Attached: ${name} (${mimeType})${split && firstOnly ? ", in the first part" : ""}`,
    ),
    each && `${settings.link ? "Linked" : "Unlinked"} parts of ${each}`,
    previousUid && `Follows segment ${previousUid}`,
    nextUid && `Followed by segment ${nextUid}`,
  ].flatMap((fact) => fact || []);
}
