import { existsSync } from "node:fs";
import { reply } from "../server.ts";
import { byId, invalid, notFound, readRoutes, remove } from "./api.ts";
import { addTag } from "./library.ts";
import { showQualityProfile } from "./profiles.ts";

function mappingRoutes(arr) {
  const rows = arr.remotePathMappings;
  const closed = (path) => (/[\\/]$/.test(path) ? path : path + (path.includes("\\") ? "\\" : "/"));
  function accept({ host, remotePath, localPath }, stored?) {
    if (!host || !remotePath || !localPath) throw invalid("Host", "Host and both paths must be given");
    const mapping = { host, remotePath: closed(remotePath), localPath: closed(localPath) };
    if (rows.some((row) => row !== stored && row.host === host && row.remotePath === mapping.remotePath)) {
      throw invalid("RemotePath", "RemotePath already configured.");
    }
    return mapping;
  }
  return {
    ...readRoutes("remotepathmapping", rows),
    "POST /remotepathmapping": ({ body }) => {
      rows.push({ ...accept(body), id: arr.nextId("mapping") });
      return reply(201, rows.at(-1));
    },
    "PUT /remotepathmapping/:id": ({ id, body }) =>
      reply(202, Object.assign(byId(rows, id), accept(body, byId(rows, id)))),
    "DELETE /remotepathmapping/:id": ({ id }) => remove(rows, byId(rows, id)),
  };
}

export function settingsRoutes(arr) {
  const definitions = arr.qualities.map((quality, index) => ({
    // Not the id of the quality.
    id: index + 1,
    quality,
    title: quality.name,
    weight: index + 1,
    minSize: 0,
  }));
  // Sonarr 4 keeps the route, with one profile that means nothing.
  const english = arr.language("English");
  const stub = { id: 1, name: "Deprecated", cutoff: english, languages: [{ language: english, allowed: true }] };

  return {
    "GET /system/status": () => ({
      appName: arr.words.name,
      instanceName: arr.isV3 ? null : arr.instanceName,
      version: arr.version,
      urlBase: arr.urlBase,
      isWindows: arr.isWindows,
      isLinux: !arr.isWindows,
      osName: arr.isWindows ? "Windows" : "ubuntu",
    }),
    "GET /health": () => arr.health,
    "GET /rootfolder": () => [{ id: 1, path: arr.remoteRoot, accessible: existsSync(arr.root), unmappedFolders: [] }],
    ...readRoutes("language", arr.languages, (language) => ({ ...language, nameLower: language.name.toLowerCase() })),
    ...readRoutes("qualitydefinition", definitions),
    ...readRoutes("qualityprofile", arr.qualityProfiles, (profile) => showQualityProfile(arr, profile)),
    ...readRoutes("customformat", arr.customFormats),
    ...(arr.isSonarr && readRoutes("languageprofile", arr.isV3 ? arr.languageProfiles : [stub])),
    ...(arr.isV3 && { "GET /customformat": notFound, "GET /customformat/:id": notFound }),
    ...readRoutes("tag", arr.tags),
    "POST /tag": ({ body }) => {
      const refused = !arr.isSonarr && arr.atLeast("6") && !/^[a-z0-9-]+$/i.test(body.label);
      if (refused) return invalid("Label", "Allowed characters a-z, 0-9 and -");
      return reply(201, addTag(arr, body.label.toLowerCase()));
    },
    ...mappingRoutes(arr),
  };
}
