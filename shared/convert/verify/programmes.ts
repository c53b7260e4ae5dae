import type { MediaInfo, Programme } from "../../media/info/media-info.ts";
import { programmeName } from "../../media/info/programmes.ts";
import type { Layout } from "../../plan/planner/plan.ts";

/** How a transport stream's table of programmes differs from the plan. */
export function programmeProblems({ result: planned }: Layout, result: MediaInfo): string[] {
  const wanted = planned.programmes ?? [];
  // The probe lists no programme where there is one without a name.
  if (wanted.length === 1 && !wanted[0]?.name && !wanted[0]?.provider) return [];
  const factsOf = ({ streams }: MediaInfo, { name, provider, streams: own }: Programme): string =>
    JSON.stringify([name, provider, streams.flatMap(({ index, codec }) => (own.includes(index) ? codec : [])).sort()]);
  return wanted.flatMap((programme) => {
    const found = result.programmes?.find(({ number }) => number === programme.number);
    if (!found) return `${programmeName(programme)} is missing`;
    const isSame = factsOf(result, found) === factsOf(planned, programme);
    return isSame ? [] : `${programmeName(programme)} has another name or other streams`;
  });
}
