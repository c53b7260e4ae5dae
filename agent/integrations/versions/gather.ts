import { PlayfitError } from "../../../shared/base/errors.ts";
import { anyOverlap, type PathMap, toOurPath } from "../../../shared/base/paths/path-map.ts";
import { key, type Message, msg } from "../../../shared/base/text/message.ts";
import { unknownName } from "../../../shared/base/text/nearest.ts";
import { labelOf } from "../../../shared/plan/settings/services.ts";
import type { Evidence, Watch } from "../../../shared/stack/versions/title-facts.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import { exists } from "../../base/files/durable.ts";
import { bothSpellings } from "../../base/files/paths.ts";
import { isLibraryArr } from "../arr/arr-api.ts";
import { mediaServer } from "../media-servers/media-server.ts";
import type { RequestLimits } from "../services/request.ts";
import { readArr } from "./read-arr.ts";
import { readJellyfin } from "./read-jellyfin.ts";
import { readPlex } from "./read-plex.ts";
import type { Questions, Reading } from "./reading.ts";

export type Household = Pick<AgentConfig, "arrs" | "mediaServers" | "libraries">;

/** `file` is the version that was played, if it was not the original. */
export type Gathered = Omit<Evidence, "watches"> & { watches: (Watch & { file?: string })[] };

/** A service's reading, and how to spell its paths here. */
type Source = { label: string; reading: Reading; here(path: string): string };

const unknown = (said: Message): PlayfitError => new PlayfitError("usage", said);

async function mapOfSpellings(pairs: [from: string, to: string][]): Promise<PathMap> {
  const spelled = pairs.map(async ([from, to]) => (await bothSpellings(from)).map((spelling) => [spelling, to]));
  return Object.fromEntries((await Promise.all(spelled)).flat());
}

/** People watch, and may tag, a version in place of its original. `original` is right but for its extension. */
async function tracer({ libraries }: Household): Promise<(path: string) => { original: string; isVersion: boolean }> {
  const places = libraries.flatMap(({ versions }) => versions.map(({ place }) => place));
  const roots = await mapOfSpellings(libraries.map(({ root }) => [root, root]));
  const mirrors = await mapOfSpellings(
    places.flatMap((place) => (place.type === "mirror" ? [[place.to, place.from]] : [])),
  );
  const endings = places.flatMap((place) => (place.type === "beside" ? ` - ${place.label}.` : []));
  return (path) => {
    const unmirrored = toOurPath(mirrors, path);
    if (unmirrored !== path) return { original: unmirrored, isVersion: true };
    const own = toOurPath(roots, path);
    const dot = own.lastIndexOf(".");
    const ending = endings.find((each) => own.endsWith(each, dot + 1));
    const original = ending ? own.slice(0, dot + 1 - ending.length) + own.slice(dot) : own;
    return { original, isVersion: ending !== undefined };
  };
}

async function readServers(household: Household, questions: Questions, limits: RequestLimits): Promise<Source[]> {
  const places = household.libraries.flatMap(({ root, versions }) => [
    root,
    ...versions.flatMap(({ folder }) => folder ?? []),
  ]);
  const ours = (await Promise.all(places.map(bothSpellings))).flat();
  const sources = household.mediaServers.map(async (instance): Promise<Source[]> => {
    const folders = await mediaServer(instance, limits).folders();
    const links: PathMap = Object.fromEntries(
      await Promise.all(folders.map(async (folder) => [folder, (await bothSpellings(folder)).at(-1)])),
    );
    // Its silence about every film would be taken for an answer.
    if (!anyOverlap(Object.values(links), ours)) return [];
    const reading = await (instance.kind === "plex" ? readPlex : readJellyfin)(instance, questions, limits);
    return [{ label: labelOf(instance), reading, here: (path) => toOurPath(links, toOurPath(instance.pathMap, path)) }];
  });
  return (await Promise.all(sources)).flat();
}

async function assertTagKnown(tag: string, sources: readonly Source[]): Promise<void> {
  const knowing = sources.filter(({ reading }) => reading.tags.has(tag));
  if (knowing.length === 0)
    throw unknown(
      msg`No Sonarr, Radarr or media server that playfit knows has the tag "${tag}"; check ${key("tags")}.`,
    );
  const titles = knowing.flatMap(({ label, reading, here }) =>
    (reading.tags.get(tag) ?? []).map((path) => ({ label, path: here(path) })),
  );
  for (const { path } of titles) if (await exists(path).catch(() => false)) return;
  const [first] = titles;
  if (first)
    throw unknown(
      msg`Nothing with the tag "${tag}" in ${first.label} is here, such as "${first.path}"; check its ${key("pathMap")}.`,
    );
}

function assertViewersKnown({ viewers }: Questions, servers: readonly Source[]): void {
  const known = servers.flatMap(({ reading }) => reading.viewers);
  const stranger = viewers.find((viewer) => !known.includes(viewer));
  if (stranger !== undefined)
    throw unknown(
      msg`${unknownName("viewer", stranger, known)} Give ${key("viewers")} as the media server names them.`,
    );
}

/** Throws unless every service that bears on the questions has answered in full, and knows each name in them. */
export async function gather(
  household: Household,
  questions: Questions & { mustHaveWatches: boolean },
  limits: RequestLimits,
): Promise<Gathered> {
  const servers = await readServers(household, questions, limits);
  if (questions.mustHaveWatches && servers.length === 0)
    throw unknown(
      msg`No media server has these libraries, so nothing tells what has been watched; add one, or its ${key("pathMap")}.`,
    );
  if (questions.needsWatches) assertViewersKnown(questions, servers);

  // An upgrade gives a file a new date in its Arr, so a media server's is the better one.
  const ofArrs = { ...questions, needsDates: questions.needsDates && servers.length === 0 };
  const arrs = household.arrs.filter(isLibraryArr).map(async (arr): Promise<Source> => {
    const reading = await readArr(arr, ofArrs, limits);
    return { label: labelOf(arr), reading, here: (path) => toOurPath(arr.pathMap, path) };
  });
  const sources = [...servers, ...(await Promise.all(arrs))];
  for (const tag of questions.tags) await assertTagKnown(tag, sources);

  const trace = await tracer(household);
  return {
    tagged: sources.flatMap(({ reading, here }) =>
      [...reading.tags.values()].flat().map((path) => trace(here(path)).original),
    ),
    added: sources.flatMap(({ reading, here }) =>
      reading.added.flatMap(([path, at]) => {
        const { original, isVersion } = trace(here(path));
        return isVersion ? [] : [[original, at] as const];
      }),
    ),
    watches: sources.flatMap(({ reading, here }) =>
      reading.watches.map((watch) => {
        const { original, isVersion } = trace(here(watch.path));
        return { ...watch, path: original, file: isVersion ? here(watch.path) : undefined };
      }),
    ),
  };
}
