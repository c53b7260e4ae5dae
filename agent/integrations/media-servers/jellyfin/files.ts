import { createHash } from "node:crypto";
import { isSamePath, joinLike, namesUnder } from "../../../../shared/base/paths/path-map.ts";
import { orMissing } from "../../services/request.ts";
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

export function jellyfinFiles({ isEmby, get, send, items, videos }: Client): Files {
  async function lookUp(path: string, classes: string[]): Promise<ItemReply | undefined> {
    // A server that has been upgraded for years makes its ids from the path in lower case.
    const ids = classes.flatMap((each) => [idOf(each, path), idOf(each, path.toLowerCase())]);
    const query = isEmby ? { recursive: true, path } : { ids: ids.join() };
    const list = classes === VIDEO_CLASSES ? videos : items;
    return (await list({ ...query, fields: "Path" })).find(({ Path = "" }) => isSamePath(Path, path));
  }

  /** Ids are made in another way under Jellyfin's own data folder. There the only way is to list everything. */
  async function find(file: Located, paths: string[], classes: string[]): Promise<ItemReply | undefined> {
    for (const path of paths) {
      const found = await lookUp(path, classes);
      if (found) return found;
    }
    if (isEmby || (await lookUp(joinLike(file.root), FOLDER_CLASSES))) return undefined;
    const includeItemTypes = classes.map((each) => each.split(".").at(-1)).join();
    const videoTypes = classes === VIDEO_CLASSES ? "VideoFile" : undefined;
    const all = await items({
      recursive: true,
      includeItemTypes,
      videoTypes,
      collapseBoxSetItems: false,
      fields: "Path",
    });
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
      return found ? (await videos({ ids: found.Id, fields })).map(itemOf) : [];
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
    // An item that has versions already would lead the new group. Once they are parted, the widest picture does.
    async merge(ids) {
      const present = [];
      for (const id of ids) present.push(...(await videos({ ids: id, fields: "MediaSources" })).map(itemOf));
      if (present.length < 2) return;
      for (const { id, mergedWith } of present)
        if (mergedWith) await orMissing(send("DELETE", `/Videos/${id}/AlternateSources`));
      await send("POST", "/Videos/MergeVersions", { [isEmby ? "Ids" : "ids"]: present.map(({ id }) => id).join() });
    },
  };
}

function itemOf(item: ItemReply): FoundItem {
  const { Id, Path, Etag, DateCreated, Tags = [], TagItems, RunTimeTicks, MediaSources = [] } = item;
  const source = MediaSources.find((each) => each.Id === Id || each.Path === Path);
  const merged = MediaSources.flatMap((each) => (each.Type === "Grouping" && each !== source ? (each.Id ?? []) : []));
  return {
    id: Id,
    mergedWith: merged.length > 0 ? merged : undefined,
    sourceIds: MediaSources.flatMap((each) => each.Id ?? []),
    size: source?.Size,
    revision: Etag,
    addedAt: DateCreated,
    labels: TagItems?.map(({ Name }) => Name) ?? Tags,
    isProbed: RunTimeTicks !== undefined,
  };
}
