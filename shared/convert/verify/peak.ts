import { sumBy } from "es-toolkit";
import { formatBitrate } from "../../base/text/units.ts";
import type { Peaks } from "../../media/info/media-info.ts";
import { PEAK_SECONDS } from "../../media/info/peaks.ts";
import { verificationFailure } from "./checks.ts";
import type { StreamPair } from "./streams.ts";

/** A second encode should not miss by a hair. */
const SECOND_TRY_MARGIN = 0.9;
/** An encoder that missed by more is not heeding its ceiling. */
const LEAST_SHARE = 0.2;

/** Throws if the result's busiest seconds are over the cap, and says how much lower an encode would have to be. */
export function checkPeak({ total, streams }: Peaks, cap: number, pairs: readonly StreamPair[]): void {
  if (total <= cap) return;
  const encoded = sumBy(pairs, ({ encoding, actual }) => (encoding && streams[actual.index]) ?? 0);
  const share = (1 - (total - cap) / encoded) * SECOND_TRY_MARGIN;
  const problem = `it reaches ${formatBitrate(total)} over ${PEAK_SECONDS} seconds, and the settings allow ${formatBitrate(cap)} in all`;
  throw verificationFailure([problem], { pictureShare: share >= LEAST_SHARE ? share : undefined });
}
