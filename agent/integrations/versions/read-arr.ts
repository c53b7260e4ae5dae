import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { Movie } from "../../../shared/stack/rules/arr-facts.ts";
import { connect, type LibraryArr } from "../arr/arr-api.ts";
import { importsSince } from "../arr/look-up.ts";
import { readTags, readTitles } from "../arr/read-lists.ts";
import type { RequestLimits } from "../services/request.ts";
import { dated, emptyReading, type Questions, type Reading } from "./reading.ts";

/** Sonarr lists files only series by series, so their dates come from its history. An older one's is its date on disk. */
const HISTORY_MS = 365 * DAY_MS;

export async function readArr(
  arr: LibraryArr,
  { tags, needsDates }: Questions,
  limits: RequestLimits,
): Promise<Reading> {
  const reading = emptyReading();
  const known = tags.length > 0 ? [...(await readTags(arr, limits))].filter(([, tag]) => tags.includes(tag)) : [];
  const isDated = needsDates && arr.kind === "radarr";
  const titles = known.length > 0 || isDated ? await readTitles(arr, limits) : [];
  for (const [id, tag] of known) {
    const folders = titles.flatMap(({ path, tags: own }) => (path && own?.includes(id) ? path : []));
    reading.tags.set(tag, folders);
  }
  if (isDated)
    reading.added = (titles as Movie[]).flatMap(({ movieFile }) => dated(movieFile?.path, movieFile?.dateAdded));
  else if (needsDates) {
    const imports = await importsSince(connect(arr, limits), new Date(Date.now() - HISTORY_MS).toISOString());
    reading.added = imports.flatMap(({ data, date }) => dated(data?.importedPath as string | undefined, date));
  }
  return reading;
}
