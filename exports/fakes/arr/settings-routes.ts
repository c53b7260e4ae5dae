import { existsSync, readdirSync } from "node:fs";
import { type RouteRequest, type Routes, reply } from "../server.ts";
import { byId, invalid, readRoutes, remove } from "./api.ts";
import { hasFolder } from "./path-routes.ts";
import type { MappingRow, SonarrApi } from "./rows.ts";
import type { ArrState } from "./state.ts";

type SentMapping = SonarrApi["RemotePathMappingResource"];

function mappingRoutes(arr: ArrState): Routes {
  const rows = arr.remotePathMappings;
  const closed = (path: string) => (/[\\/]$/.test(path) ? path : path + (path.includes("\\") ? "\\" : "/"));
  function accept({ host, remotePath, localPath }: SentMapping, stored?: MappingRow): Omit<MappingRow, "id"> {
    if (!host || !remotePath || !localPath) throw invalid("Host", "Host and both paths must be given");
    if (!hasFolder(arr, localPath)) throw invalid("LocalPath", `Path '${localPath}' does not exist`);
    const mapping = { host, remotePath: closed(remotePath), localPath: closed(localPath) };
    if (rows.some((row) => row !== stored && row.host === host && row.remotePath === mapping.remotePath)) {
      throw invalid("RemotePath", "RemotePath already configured.");
    }
    return mapping;
  }
  return {
    ...readRoutes("remotepathmapping", rows),
    "POST /remotepathmapping": ({ body }: RouteRequest<SentMapping>) => {
      rows.push({ ...accept(body), id: arr.nextId("mapping") });
      return reply(201, rows.at(-1));
    },
    "PUT /remotepathmapping/:id": ({ id, body }: RouteRequest<SentMapping>) =>
      reply(202, Object.assign(byId(rows, id), accept(body, byId(rows, id)))),
    "DELETE /remotepathmapping/:id": ({ id }) => remove(rows, byId(rows, id)),
  };
}

/** What the library import offers as new titles (RootFolderService.cs). */
function unmappedFolders(arr: ArrState): object[] {
  const entries = arr.root && existsSync(arr.root) ? readdirSync(arr.root, { withFileTypes: true }) : [];
  return entries
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .filter(({ name }) => !arr.titles.some(({ folder }) => folder === name))
    .map(({ name }) => ({
      name,
      relativePath: name,
      path: arr.remoteRoot.replace(/[\\/]$/, "") + arr.native(`/${name}`),
    }));
}

export function settingsRoutes(arr: ArrState): Routes {
  const startTime = new Date().toISOString();
  return {
    "GET /system/status": () => ({
      startTime,
      appName: arr.words.name,
      instanceName: arr.isV3 ? null : arr.instanceName,
      version: arr.version,
      urlBase: arr.urlBase,
      isWindows: arr.isWindows,
      isLinux: !arr.isWindows,
      osName: arr.isWindows ? "Windows" : "ubuntu",
    }),
    "GET /importlist": () => [],
    ...(!arr.isSonarr && { "GET /collection": () => [] }),
    "GET /health": () => arr.health,
    "GET /rootfolder": () => [
      { id: 1, path: arr.remoteRoot, accessible: existsSync(arr.root ?? ""), unmappedFolders: unmappedFolders(arr) },
    ],
    ...readRoutes("language", arr.languages, (language) => ({ ...language, nameLower: language.name.toLowerCase() })),
    ...readRoutes("indexer", arr.indexers),
    ...mappingRoutes(arr),
  };
}
