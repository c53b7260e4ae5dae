import { PlayfitError } from "../../../base/errors.ts";

/** An Ultra HD screen is 3840 pixels wide. */
export const LONGEST_SIDE = 4096;
/** A talkative film has about 3,000 cues. Damaged ones count too. */
export const MOST_CUES = 100_000;
/** For one cue, and for all that a decoder keeps between cues. A Blu-ray player has 4 MB for this. */
const MOST_CUE_BYTES = 16 * 1024 * 1024;
/** Blu-ray allows 2 objects on screen, and DVB broadcasts use up to about 8 regions. */
export const MOST_PICTURES = 16;
/** A DVD has room for 32. */
export const MOST_IDX_TRACKS = 100;

const NEXT_STEP = "The track is probably damaged. Extract it again from its source, or choose another track.";

export function checkPictureSize(width: number, height: number): void {
  if (width <= LONGEST_SIDE && height <= LONGEST_SIDE) return;
  throw new PlayfitError(
    "refused",
    `A subtitle picture is ${width}x${height} pixels, and the limit is ${LONGEST_SIDE}x${LONGEST_SIDE}. ${NEXT_STEP}`,
  );
}

export function checkCueCount(count: number): void {
  if (count <= MOST_CUES) return;
  throw new PlayfitError("refused", `The subtitle track has more than the limit of ${MOST_CUES} cues. ${NEXT_STEP}`);
}

export function checkCueBytes(bytes: number): void {
  if (bytes <= MOST_CUE_BYTES) return;
  const limit = `${MOST_CUE_BYTES / 2 ** 20} MB`;
  throw new PlayfitError("refused", `A subtitle's pictures take more than the limit of ${limit}. ${NEXT_STEP}`);
}
