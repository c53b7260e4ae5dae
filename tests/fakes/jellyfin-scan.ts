import { createHash } from "node:crypto";
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { VIDEO_EXTENSION } from "../../exports/fakes/arr/tables.ts";
import { isInside } from "../../exports/fakes/paths.ts";
import { episodeVersions, filmVersions } from "./jellyfin-versions.ts";

// How Jellyfin finds and reads files, after Folder.cs, FileRefresher.cs, MetadataService.cs and ProbeProvider.cs.

const NAMESPACES = { Movie: "Movies.", Series: "TV.", Season: "TV.", Episode: "TV." };

/** LibraryManager.GetNewItemIdInternal. The first three groups of a GUID are little-endian. */
export function jellyfinId(type, key) {
  const text = `MediaBrowser.Controller.Entities.${NAMESPACES[type] ?? ""}${type}${key}`;
  const hex = createHash("md5").update(Buffer.from(text, "utf16le")).digest("hex").match(/../g);
  return [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15].map((at) => hex[at]).join("");
}

/** A library is at `path` for the server, and at `dir` on this disk. */
export function scanner(state, libraries, { idOf, hasFilmFolders, isV12, onRemoved }) {
  const { items } = state;
  const scans = [];
  let queue = Promise.resolve();
  const libraryOf = (path) => libraries.find((library) => isInside(library.path, path));
  const onDisk = (path) => {
    const { path: root, dir = root } = libraryOf(path);
    return dir + path.slice(root.length);
  };
  const namesIn = (path) => readdirSync(onDisk(path)).filter((name) => !name.startsWith("."));
  const isFolder = (path) => statSync(onDisk(path), { throwIfNoEntry: false })?.isDirectory();

  /** Before 12, a version that is grouped by its name is a plain video. */
  const group = ([Path, ...others], Type) => [
    { Path, Type },
    ...others.map((other) => ({ Path: other, Type: isV12 ? Type : "Video", ownerPath: Path })),
  ];

  /** A folder with a film in it, or with versions of one, is that film, and no item of its own. */
  function resolve(parent) {
    const isShows = libraryOf(parent.Path).type === "tvshows";
    const pathsIn = (folder) => namesIn(folder).map((name) => join(folder, name));
    const isVideo = (path) => VIDEO_EXTENSION.test(path) && isFolder(path) === false;
    const paths = pathsIn(parent.Path);
    const videos = paths.filter(isVideo);
    const titles = isShows && isV12 ? episodeVersions(videos) : videos.map((path) => [path]);
    const folders = paths.filter(isFolder).flatMap((Path) => {
      if (isShows) return { Path, Type: parent.Type === "Folder" ? "Series" : "Season", IsFolder: true };
      const films = pathsIn(Path).filter(isVideo);
      const film = films.length > 0 && !hasFilmFolders && filmVersions(films);
      return film ? group(film, "Movie") : { Path, Type: "Folder", IsFolder: true };
    });
    return [...titles.flatMap((files) => group(files, isShows ? "Episode" : "Movie")), ...folders];
  }

  function remove(item) {
    for (const child of items.filter(({ parent }) => parent === item)) remove(child);
    items.splice(items.indexOf(item), 1);
    onRemoved(item);
  }

  function create(fields, parent) {
    const { birthtime, mtimeMs, size } = statSync(onDisk(fields.Path));
    const known = { DateCreated: birthtime.toISOString(), mtimeMs, size, saves: 0, Tags: [], Genres: [] };
    items.push({ ...fields, ...known, Id: idOf(fields), Name: basename(fields.Path), ProviderIds: {}, parent });
  }

  function listChildren(folder) {
    const found = resolve(folder);
    const known = items.filter(({ parent }) => parent === folder);
    const isSame = (one) => (other) => one.Path === other.Path && one.Type === other.Type;
    for (const item of known) if (!found.some(isSame(item))) remove(item);
    for (const fields of found) if (!known.some(isSame(fields))) create(fields, folder);
    for (const { ownerPath, ...fields } of found)
      items.find(isSame(fields)).ownerId = ownerPath && items.find(({ Path }) => Path === ownerPath).Id;
    for (const child of items.filter((item) => item.parent === folder && item.IsFolder)) listChildren(child);
  }

  /** A file is probed the first time, when its date has moved by over a second, and in a full refresh. */
  function read(item, mode) {
    if (!existsSync(onDisk(item.Path))) return;
    const { birthtime, mtimeMs, size } = statSync(onDisk(item.Path));
    const [isNew, hasChanged] = [item.saves === 0, Math.abs(mtimeMs - item.mtimeMs) > 1000];
    if (!isNew && !hasChanged && mode !== "FullRefresh") return;
    if (hasChanged) item.DateCreated = birthtime.toISOString();
    Object.assign(item, { mtimeMs, size, saves: item.saves + 1 });
    if (mode === "None") return;
    Object.assign(item, { RunTimeTicks: 20_000_000, probedSize: size, width: state.widthOf(item.Path) });
    if (!isNew) return;
    const Tmdb = /\[tmdbid-(\d+)\]/.exec(item.Path)?.[1];
    const Name = parse(item.Path).name.replace(/ \[.*/, "");
    Object.assign(item, { Name, Overview: `About ${Name}`, ProviderIds: Tmdb ? { Tmdb } : {} });
    state.reattach(item);
  }

  async function run(item, mode) {
    if (!item.IsFolder) return read(item, mode);
    listChildren(item);
    // The items can be seen before they have been read.
    await sleep(state.readDelayMs);
    for (const each of items.filter(({ Path, IsFolder }) => Path && !IsFolder && isInside(item.Path, Path)))
      read(each, mode);
  }

  function refresh(item, mode = "Default") {
    scans.push({ path: item.Path, isWholeLibrary: !item.parent });
    // The folder is removed as the test ends.
    queue = queue.then(() => sleep(20).then(() => run(item, mode))).catch(() => {});
    return queue;
  }

  /** The nearest item at or above the path that is still on the disk. The real server first waits for a minute. */
  function changed(path) {
    let item = items.find(({ Path }) => Path === path);
    for (let at = path; !item && at !== dirname(at); at = dirname(at)) item = items.find(({ Path }) => Path === at);
    while (item && !existsSync(onDisk(item.Path))) item = item.parent;
    if (item) refresh(item);
  }

  const roots = libraries
    .filter(({ path, dir = path }) => existsSync(dir))
    .map(({ path }) => ({ Id: idOf({ Type: "Folder", Path: path }), Type: "Folder", Path: path, IsFolder: true }));
  items.push(...roots);

  return {
    refresh,
    changed,
    isOnDisk: (path) => existsSync(onDisk(path)),
    controls: {
      /** What the server was asked to look at. */
      scans,
      setReadDelay: (readDelayMs) => Object.assign(state, { readDelayMs }),
      /** The fake probes nothing, so a test says how wide the picture at each of the server's paths is. */
      setWidths: (widthOf) => Object.assign(state, { widthOf }),
      /** A scan of its own, as by its schedule or its watcher. */
      async scan() {
        for (const root of roots) await run(root, "Default");
      },
      itemAt: (file) => items.find(({ Path }) => Path && onDisk(Path) === file),
    },
  };
}
