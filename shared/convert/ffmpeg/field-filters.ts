import type { VideoEncoding } from "../../plan/planner/plan.ts";

/**
 * `decimate` counts frames and ignores their times, so it needs a steady 29.97, with gaps and soft telecine filled in.
 * `fps` alone would drop frames whose times wobble around the middle of two slots; this picks from within each frame.
 */
const STEADY_NTSC = ["fps=120000/1001", "trim=start_frame=1", "framestep=4"];

/** At its own limits, `fieldmatch` takes fine detail for a comb. */
const COMBED = "combmatch=full:cthresh=12:combpel=120";

/** Makes whole pictures of what the frames hold. */
export function fieldFilters({ deinterlace, firstField, weave }: VideoEncoding): string[] {
  const order = firstField ? { top: "tff", bottom: "bff" }[firstField] : "auto";
  if (!weave) return deinterlace ? [`bwdif=mode=send_${deinterlace}:parity=${order}:deint=all`] : [];
  // Only a field that has no other half, as at a cut, is deinterlaced.
  const matched = [`fieldmatch=order=${order}:${COMBED}`, `bwdif=mode=send_frame:parity=${order}:deint=interlaced`];
  return weave === "film" ? [...STEADY_NTSC, ...matched, "decimate"] : matched;
}
