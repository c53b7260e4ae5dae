import { mapValues } from "es-toolkit";
import { isInside, nameOf } from "../../exports/fakes/paths.ts";
import { itemStore } from "./jellyfin-items.ts";
import { lists } from "./jellyfin-lists.ts";
import { jellyfinLogs } from "./jellyfin-logs.ts";
import { jellyfinId, scanner } from "./jellyfin-scan.ts";
import { jellyfinSessions } from "./jellyfin-sessions.ts";
import { versions } from "./jellyfin-versions.ts";
import { reply, route, serve } from "./server.ts";
import { specCheck } from "./spec.ts";

const tokenIn = (header, schemes) => new RegExp(`^(?:${schemes}) .*\\bToken="?([^",]+)`, "i").exec(header ?? "")?.[1];

const modernToken = ({ headers, query }) => tokenIn(headers.authorization, "MediaBrowser") ?? query.ApiKey;

const legacyToken = ({ headers, query }) =>
  headers["x-emby-token"] ??
  headers["x-mediabrowser-token"] ??
  tokenIn(headers["x-emby-authorization"], "MediaBrowser|Emby") ??
  tokenIn(headers.authorization, "Emby") ??
  query.api_key;

/** Jellyfin gives and takes ids without the dashes that its spec asks for, and lists with commas. */
function asInSpec(request) {
  const dashed = JSON.stringify(request).replace(/\b(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})\b/g, "$1-$2-$3-$4-$5");
  const { query, ...rest } = JSON.parse(dashed);
  const split = (value) => (value.includes(",") ? value.split(",") : value);
  return { ...rest, query: mapValues(query, split) };
}

/** Gives each route the `ids` that stand where its key has ":item". */
const withIds = (routes) =>
  Object.fromEntries(
    Object.entries(routes).map(([key, handle]) => {
      const pattern = new RegExp(key.split(" ")[1].replaceAll(":item", "(\\w+)"), "i");
      const withThem = (request) => handle({ ...request, ids: pattern.exec(request.path).slice(1) });
      return [key.replaceAll(":item", "\\w+"), withThem];
    }),
  );

/** A library is `{ path, type }`, and has `dir` if that is another path on this disk. `idKey` gives what an id is made from. */
async function fakeServer({ product, version, token, libraries = [], urlBase = "", idKey = String, ...ways }) {
  const { tokenOf, spec, updated, prefix } = ways;
  const [violations, refreshes] = [[], []];
  const folders = libraries.map(({ path, paths = [path], type = "movies", name }, index) => ({
    Name: name ?? nameOf(paths[0]),
    Locations: paths,
    CollectionType: type,
    ItemId: String(index + 1).padStart(32, "0"),
  }));

  const isEmby = !product;
  const [major, minor, patch] = version.split(".").map(Number);
  const store = itemStore(violations, { isEmby, reattaches: !(major === 10 && minor === 11 && patch < 6) });
  const listing = lists(store, { isEmby, major, minor });
  const isV12 = !isEmby && major >= 12;
  store.versions = versions(store, { isV12 });
  let lastEmbyId = 1000;
  const scanning = scanner(
    store,
    libraries.filter(({ path }) => path),
    {
      idOf: ({ Type, Path }) => (isEmby ? String(++lastEmbyId) : jellyfinId(Type, idKey(Path))),
      hasFilmFolders: isEmby,
      isV12,
      onRemoved(item) {
        store.detach(item);
        store.versions.onRemoved(item);
        listing.onRemoved();
      },
    },
  );

  function refreshItem({ ids: [id], query }) {
    const item = store.items.find(({ Id }) => Id === id);
    if (!item) return reply(404);
    const mode = query.metadataRefreshMode ?? "None";
    if (query.replaceAllMetadata === "true") violations.push("replaceAllMetadata discards what was edited by hand");
    if (item.IsFolder && mode !== "Default") violations.push(`a folder is refreshed in the mode ${mode}`);
    scanning.refresh(item, mode);
    return reply(204);
  }

  // The answer is the same for any path, so a wrong one shows only here.
  function update({ body }) {
    if (!body?.Updates?.length) violations.push("Library/Media/Updated was sent no Updates");
    for (const { Path: path, UpdateType: updateType } of body?.Updates ?? []) {
      const known = folders.some(({ Locations }) => Locations.some((folder) => isInside(folder, path ?? "")));
      if (!path || (folders.length > 0 && !known)) violations.push(`"${path}" is in no library, so nothing is scanned`);
      if (updateType && !["Created", "Modified", "Deleted"].includes(updateType)) {
        violations.push(`${updateType} is not an UpdateType`);
      }
      refreshes.push({ path, updateType });
      if (known) scanning.changed(path);
    }
    return reply(updated);
  }

  const info = { ServerName: "Media", Version: version, ProductName: product, Id: "f".repeat(32) };
  const playback = jellyfinSessions({ isEmby, major });
  const past = isEmby ? {} : jellyfinLogs(playback.controls);
  const cleanUp = { Key: "CleanCollectionsAndPlaylists", State: "Idle" };
  const purgesAtStart = !isEmby && major < 12;
  const routes = {
    "GET /ScheduledTasks": () => (purgesAtStart ? [cleanUp] : []),
    ...withIds({
      ...store.routes,
      ...listing.routes,
      ...store.versions.routes,
      "POST /Items/:item/Refresh": refreshItem,
    }),
    "GET /System/Info": () => info,
    "GET /System/Info/Public": () => info,
    "GET /Library/VirtualFolders": () => folders,
    ...playback.routes,
    ...past.routes,
    "POST /Library/Media/Updated": update,
    "POST /Library/Refresh": () => {
      violations.push("Library/Refresh scans every library");
      return reply(204);
    },
  };

  const check = spec && specCheck(spec, violations, /^(ApiKey|api_key)$/);
  let requestsUntilScan = 0;
  const server = await serve(async (sent) => {
    if (--requestsUntilScan === 0) await scanning.controls.scan();
    if (!sent.path.startsWith(`${urlBase}/`)) return route({}, sent, violations);
    const request = { ...sent, path: sent.path.slice(urlBase.length).replace(prefix ?? "", "") };
    if (tokenOf(request) !== token && !/\/Public$/i.test(request.path)) return reply(401);
    check?.(asInSpec(request));
    const played = request.path === "/Items" ? playback.itemsWith(request.query.ids) : [];
    return played.length > 0 ? { Items: played } : route(routes, request, violations);
  }, violations);

  return {
    ...server,
    ...store.controls,
    ...listing.controls,
    ...scanning.controls,
    ...playback.controls,
    ...past.controls,
    url: server.url + urlBase,
    token,
    apiKey: token,
    refreshes,
    /** A scan of its own ends just before the `nth` request from now is answered. */
    scanBefore(nth) {
      requestsUntilScan = nth;
    },
    /** CleanupCollectionAndPlaylistPathsTask.cs drops each link whose file is gone, though the item is still listed. */
    restart() {
      server.up();
      if (!purgesAtStart) return;
      for (const list of store.items.filter(({ links }) => links))
        list.links = list.links.filter(({ path }) => scanning.isOnDisk(path));
      cleanUp.LastExecutionResult = { EndTimeUtc: new Date().toISOString() };
    },
  };
}

export function fakeJellyfin({ version = "10.11", token = "jellyfin-token", ...options } = {}) {
  const takesLegacy = version.startsWith("10.");
  return fakeServer({
    ...options,
    product: "Jellyfin Server",
    version: version.split(".").length < 3 ? `${version}.0` : version,
    token,
    tokenOf: (request) => modernToken(request) ?? (takesLegacy ? legacyToken(request) : undefined),
    spec: `jellyfin-${takesLegacy ? "10.11" : "12.0"}.json`,
    updated: 204,
  });
}

/** Emby has no spec to check against. It serves its routes with and without /emby. */
export function fakeEmby({ version = "4.9.1.80", token = "emby-token", ...options } = {}) {
  return fakeServer({ ...options, version, token, tokenOf: legacyToken, updated: 200, prefix: /^\/emby(?=\/)/ });
}
