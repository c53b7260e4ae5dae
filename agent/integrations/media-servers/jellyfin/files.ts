import { createHash } from "node:crypto";
import { isSamePath, joinLike, namesUnder } from "../../../../shared/base/paths/path-map.ts";
import type { Files, FoundItem, Located } from "../port.ts";
import type { Client, ItemReply } from "./client.ts";

/** Jellyfin's classes, under `MediaBrowser.Controller.Entities`. */
const VIDEO_CLASSES = ["Movies.Movie", "TV.Episode", "Video", "MusicVideo"];
const FOLDER_CLASSES = ["Folder", "TV.Season", "TV.Series"];

/** Jellyfin cannot be searched by path, but an item's id is the MD5 of its class and its path, read as a .NET GUID. */
function idOf(itemClass: string, path: string): string {
  const bytes = createHash("md5").update(`MediaBrowser.Controller.Entities.${itemClass}${path}`, "utf16le").digest();
  bytes.subarray(0, 4).swap32();
  bytes.subarray(4, 8).swap16();
  return bytes.toString("hex");
}

/** The folders above a file, from its own up to its library's. */
function foldersAbove({ path, root }: Located): string[] {
  const names = namesUnder(root, path) ?? [];
  return names.map((_, count) => joinLike(root, ...names.slice(0, count))).reverse();
}

export function jellyfinFiles({ isEmby, get, send, items }: Client): Files {
  async function lookUp(path: string, classes: string[]): Promise<ItemReply | undefined> {
    // A server that has been upgraded for years makes its ids from the path in lower case.
    const ids = classes.flatMap((each) => [idOf(each, path), idOf(each, path.toLowerCase())]);
    const query = isEmby ? { recursive: true, path } : { ids: ids.join() };
    return (await items({ ...query, fields: "Path" })).find(({ Path = "" }) => isSamePath(Path, path));
  }

  /** Ids are made in another way under Jellyfin's own data folder. There the only way is to list everything. */
  async function find(file: Located, paths: string[], classes: string[]): Promise<ItemReply | undefined> {
    for (const path of paths) {
      const found = await lookUp(path, classes);
      if (found) return found;
    }
    if (isEmby || (await lookUp(joinLike(file.root), FOLDER_CLASSES))) return undefined;
    const includeItemTypes = classes.map((each) => each.split(".").at(-1)).join();
    const all = await items({ recursive: true, includeItemTypes, collapseBoxSetItems: false, fields: "Path" });
    return paths.flatMap((path) => all.filter(({ Path = "" }) => isSamePath(Path, path)))[0];
  }

  const announce = (path: string): Promise<void> =>
    send("POST", "/Library/Media/Updated", {}, { Updates: [{ Path: path, UpdateType: "Modified" }] });

  return {
    refresh: announce,
    async folders() {
      const libraries = [await get<{ Locations?: string[] }[]>("/Library/VirtualFolders")].flat();
      return libraries.flatMap(({ Locations }) => Locations ?? []);
    },
    async itemsAt(file) {
      const found = await find(file, [file.path], VIDEO_CLASSES);
      const fields = "Path,Etag,DateCreated,Tags,MediaSources";
      return found ? (await items({ ids: found.Id, fields })).map(itemOf) : [];
    },
    // To Jellyfin a film's own folder is no item, so the nearest is often the library's. A lighter mode than Default
    // would mark every other new file there as read without reading it.
    async scanFor(file) {
      const folder = await find(file, foldersAbove(file), FOLDER_CLASSES);
      const modes = { metadataRefreshMode: "Default", imageRefreshMode: "Default", ...(isEmby && { recursive: true }) };
      return {
        folder: folder?.Path ?? file.root,
        start: (isAwaited) =>
          folder && isAwaited ? send("POST", `/Items/${folder.Id}/Refresh`, modes) : announce(file.path),
      };
    },
    // Without `replaceAllMetadata`, a full refresh probes the file and fills in only what is missing.
    reread: ({ id }) => send("POST", `/Items/${id}/Refresh`, { metadataRefreshMode: "FullRefresh" }),
  };
}

function itemOf(item: ItemReply): FoundItem {
  const { Id, Path, Etag, DateCreated, Tags = [], TagItems, RunTimeTicks, MediaSources = [] } = item;
  const source = MediaSources.find((each) => each.Id === Id || each.Path === Path);
  return {
    id: Id,
    size: source?.Size,
    revision: Etag,
    addedAt: DateCreated,
    labels: TagItems?.map(({ Name }) => Name) ?? Tags,
    isProbed: RunTimeTicks !== undefined,
  };
}
