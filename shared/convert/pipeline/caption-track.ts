import { pairsIn } from "../../media/captions/carriage.ts";
import { decodeCaptions } from "../../media/captions/decode.ts";
import type { Stream } from "../../media/info/media-info.ts";
import type { Cue } from "../../media/subtitles/cue.ts";
import { type Plan, streamWarnings, type Warning } from "../../plan/planner/plan.ts";

/** The text of an MP4's or a MOV's caption track, from its packets. */
export function trackOfCaptions(
  plan: Plan,
  source: Stream,
  packets: readonly { time: number; data: Uint8Array }[],
): { cues: Cue[]; warnings: Warning[] } {
  const timed = packets.map(({ time, data }) => ({ time, pairs: pairsIn(data) }));
  const [main, ...others] = decodeCaptions(timed, plan.source.duration).tracks;
  const names = others.map(({ name }) => name).join(" and ");
  const lost =
    others.length > 0 && `Subtitle stream ${source.index} keeps ${main?.name}, and its ${names} captions are lost`;
  return { cues: main?.cues ?? [], warnings: streamWarnings(source, { "captions-lost": lost }) };
}
