import type { VideoEncoding } from "../../plan/planner/plan.ts";

/**
 * `decimate` counts frames and ignores their times, so it needs a steady 29.97, with gaps and soft telecine filled in.
 * `fps` alone would drop frames whose times wobble around the middle of two slots; this picks from within each frame.
 */
const STEADY_NTSC = ["fps=120000/1001", "trim=start_frame=1", "framestep=4"];

/** A field that has no other half, as at a cut, is the only one to be deinterlaced. */
const MATCHED = ["setfield=tff", "fieldmatch=order=tff:mode=pc_n:combmatch=full", "bwdif=mode=send_frame:deint=interlaced"];

/** Makes whole pictures of what the frames hold. */
export function fieldFilters({ deinterlace, firstField, weave }: VideoEncoding): string[] {
  if (weave) return weave === "film" ? [...STEADY_NTSC, ...MATCHED, "decimate"] : MATCHED;
  const parity = firstField ? `:parity=${firstField === "top" ? "tff" : "bff"}` : "";
  return deinterlace ? [`bwdif=mode=send_${deinterlace}:deint=all${parity}`] : [];
}
