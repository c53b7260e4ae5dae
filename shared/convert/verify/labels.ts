import { languageTag, parseLanguage } from "../../base/languages/language.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { isStockName } from "../../media/info/track-names.ts";
import type { StreamPair } from "./streams.ts";

export const differs = (what: string, found: string | undefined, wanted: string | undefined): string | false =>
  found !== wanted && `${what} is ${found ? `"${found}"` : "missing"}, not ${wanted ? `"${wanted}"` : "missing"}`;

/** For labels that were asked for, where one that should be gone counts as much as one that is missing. */
export const labelProblems = (pairs: readonly StreamPair[]): (string | false)[] =>
  pairs.map(({ output, actual }) => differs(`the label of track ${actual.index}`, labelOf(actual), labelOf(output)));

function labelOf({ language, title = "", flags }: Stream): string {
  const parsed = parseLanguage(language);
  const name = !isStockName(title.trim()) && title.trim();
  return [parsed && languageTag(parsed), name, flags.default && "default", flags.forced && "forced"]
    .filter(Boolean)
    .join(", ");
}
