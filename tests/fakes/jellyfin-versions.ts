import { basename, dirname, parse } from "node:path";
import { groupBy, uniq } from "es-toolkit";
import { listIn } from "./jellyfin-items.ts";
import { reply } from "./server.ts";

// Versions of one title, after VideoListResolver.cs, Video.cs, VideosController.cs and LibraryManager.DeleteItem, in 10.11
// and 12. Emby's source is closed, and it is taken to merge as 10.11 does. A file that is grouped by its name has an
// `ownerId`, and an item that was merged into another is in that one's `linkedIds`.

const stemOf = (path) => parse(path).name;
const byName = new Intl.Collator("en", { numeric: true }).compare;
const resolutionIn = (path) => /\d{3,}[ip]/i.exec(stemOf(path))?.[0] ?? "";
const inOrder = (paths) =>
  paths.toSorted((a, b) => byName(resolutionIn(b), resolutionIn(a)) || byName(stemOf(a), stemOf(b)));

/** The files of a film's folder, the primary first, or nothing if one of them is not named after the folder. */
export function filmVersions(paths) {
  const folder = basename(dirname(paths[0]));
  const isEligible = (path) =>
    stemOf(path).toLowerCase().startsWith(folder.toLowerCase()) &&
    /^\s*($|[-_.[])/.test(stemOf(path).slice(folder.length));
  if (paths.length > 1 && !paths.every(isEligible)) return undefined;
  return uniq([...paths.filter((path) => stemOf(path) === folder).slice(-1), ...inOrder(paths)]);
}

/** Only from version 12 on. */
export const episodeVersions = (paths) =>
  Object.values(groupBy(paths, (path) => /s\d+e\d+/i.exec(basename(path))?.[0].toUpperCase() ?? path)).map(inOrder);

export function versions({ items }, { isV12 }) {
  const byId = (id) => items.find(({ Id }) => Id === id);
  const linkedOf = (item) => (item?.linkedIds ?? []).flatMap((id) => byId(id) ?? []);
  const localOf = (item) => items.filter(({ ownerId }) => ownerId === item.Id);
  const primaryOf = (item) => byId(item.primaryId ?? (isV12 ? item.ownerId : undefined));

  function reroute(from, to) {
    for (const link of isV12 ? items.flatMap(({ links = [] }) => links) : [])
      if (link.path === from.Path) link.path = to.Path;
  }

  function merge({ query }) {
    const found = listIn(query.ids ?? query.Ids)
      .toSorted()
      .flatMap((id) => byId(id) ?? []);
    if (found.length < 2) return reply(400, "Please supply at least two videos to merge.", "text/plain");
    const primary =
      found.find((item) => !item.primaryId && !primaryOf(item) && linkedOf(item).length + localOf(item).length > 0) ??
      found.toSorted((a, b) => (b.width ?? 0) - (a.width ?? 0))[0];
    for (const item of found.filter((each) => each !== primary)) {
      primary.linkedIds = uniq([...(primary.linkedIds ?? []), item.Id, ...(item.linkedIds ?? [])]);
      Object.assign(item, { primaryId: primary.Id, linkedIds: [] });
      reroute(item, primary);
    }
    return reply(204);
  }

  function part({ ids: [id] }) {
    const asked = byId(id);
    const primary = asked?.primaryId && !asked.linkedIds?.length ? byId(asked.primaryId) : asked;
    if (!primary) return reply(404);
    for (const item of [...linkedOf(primary), primary]) Object.assign(item, { primaryId: undefined, linkedIds: [] });
    return reply(204);
  }

  return {
    routes: { "POST /Videos/MergeVersions": merge, "DELETE /Videos/:item/AlternateSources": part },
    /** BaseItemRepository.TranslateQuery.cs. Even a list of ids leaves it out, unless a filter asks for owned items. */
    isHidden: (item, { videoTypes, filters }) =>
      isV12 && !videoTypes && Boolean(item.ownerId || (item.primaryId && filters !== "IsResumable")),
    sourcesOf(item) {
      const primary = primaryOf(item);
      const grouped = uniq([item, ...linkedOf(item), ...(primary ? [primary, ...linkedOf(primary)] : [])]);
      const isDefault = (each) => each === item || !grouped.includes(each) || each.Id === item.ownerId;
      return uniq([...grouped, ...grouped.flatMap(localOf)]).map((each) => ({
        Id: each.Id,
        Path: each.Path,
        Size: each.size,
        Type: isDefault(each) ? "Default" : "Grouping",
      }));
    },
    /** In 12 the first version takes a removed primary's place, also in lists. 10.11 leaves the others pointing at it. */
    onRemoved(item) {
      if (!isV12) return;
      const [heir, ...others] = item.primaryId ? [byId(item.primaryId)] : linkedOf(item);
      if (heir) reroute(item, heir);
      if (!heir || item.primaryId) return;
      Object.assign(heir, { primaryId: undefined, linkedIds: others.map(({ Id }) => Id) });
      for (const other of others) other.primaryId = heir.Id;
    },
  };
}
