import { isExtra } from "../../base/paths/extras.ts";
import { folderOf, nameOf, stemOf } from "../../base/paths/names.ts";
import { episodeOf, isSameSeries } from "../arr/episode-order.ts";

/** Up to the last year, since a title may hold one too. */
const TITLE_AND_YEAR = /^.+[ ._([](?:19|20)\d\d(?![\da-z])/i;

const titleOf = (path: string): string | undefined =>
  TITLE_AND_YEAR.exec(stemOf(path))?.[0]
    .replace(/[^\p{L}\d]/gu, "")
    .toLowerCase();

/** Whether, by their names, a file is another release of the film or episode that lay in its folder. */
export function looksLikeUpgrade(old: string, path: string): boolean {
  const [before, after] = [episodeOf(old), episodeOf(path)];
  if (folderOf(old) !== folderOf(path) || [old, path].some((each) => isExtra([nameOf(each)]))) return false;
  if (before && after)
    return before.season === after.season && before.number === after.number && isSameSeries(old, path);
  return !before && !after && titleOf(old) !== undefined && titleOf(old) === titleOf(path);
}
