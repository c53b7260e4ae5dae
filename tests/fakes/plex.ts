import { VIDEO_EXTENSION } from "../../exports/fakes/arr/tables.ts";
import { isInside, nameOf } from "../../exports/fakes/paths.ts";
import { plexLibrary } from "./plex-library.ts";
import { plexSessions } from "./plex-sessions.ts";
import { reply, route, serve, UNKNOWN_FIELD } from "./server.ts";
import { specCheck } from "./spec.ts";

const escaped = (value) => String(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function xmlOf(name, node) {
  const tag = name === "Metadata" ? "Video" : name;
  let [attributes, children] = ["", ""];
  for (const [key, value] of Object.entries(node)) {
    if (typeof value === "object") for (const child of [value].flat()) children += xmlOf(key, child);
    else if (value !== undefined) attributes += ` ${key}="${escaped(value)}"`;
  }
  return `<${tag}${attributes}>${children}</${tag}>`;
}

function container({ headers }, fields, name?, rows = []) {
  // An empty list is left out altogether.
  const MediaContainer = { size: rows.length, ...fields, ...(rows.length > 0 && { [name]: rows }), [UNKNOWN_FIELD]: 1 };
  if (headers.accept?.includes("application/json")) return { MediaContainer };
  return reply(200, `<?xml version="1.0" encoding="UTF-8"?>\n${xmlOf("MediaContainer", MediaContainer)}`, "text/xml");
}

/** The spec lists only one of the two forms of these routes that the server takes. */
function asInSpec(request) {
  if (/^\/library\/sections\/?$/.test(request.path)) return { ...request, path: "/library/sections/all" };
  return request.method === "GET" && request.path.endsWith("/refresh") ? { ...request, method: "POST" } : request;
}

/** A section has one `path` or several `paths`. */
export async function fakePlex({ sections = [], token = "plex-token", version = "1.42.2.10156" } = {}) {
  const [violations, refreshes, analyses] = [[], [], []];
  const directories = sections.map(({ path, paths = [path], key, type = "movie", title }, index) => ({
    key: String(key ?? index + 1),
    type,
    title: title ?? nameOf(paths[0]),
    Location: paths.map((path, place) => ({ id: index * 10 + place + 1, path })),
  }));

  const library = plexLibrary(container);
  const playback = plexSessions(container);

  function refresh({ id, query: { path, force } }) {
    const section = directories.find(({ key }) => key === String(id));
    if (!section) {
      violations.push(`there is no section ${id}`);
      return reply(404);
    }
    if (force === "1") violations.push(`force=1 refreshes all metadata of section ${id}`);
    if (!path) violations.push(`a refresh with no path scans all of section ${id}`);
    else if (!section.Location.some((location) => isInside(location.path, path))) {
      violations.push(`"${path}" is outside section ${id}, so nothing is scanned`);
    } else if (VIDEO_EXTENSION.test(path)) violations.push(`"${path}" is a file, and a refresh takes a folder`);
    refreshes.push({ key: section.key, path });
    if (path) library.scan(section.key, path, section.type);
    return reply(200);
  }

  const identity = { machineIdentifier: "f".repeat(40), version };
  const listSections = (request) => container(request, {}, "Directory", directories);
  const routes = {
    ...library.routes,
    "GET /": (request) => container(request, { ...identity, friendlyName: "Plex" }),
    "GET /identity": (request) => container(request, identity),
    "GET /library/sections": listSections,
    "GET /library/sections/all": listSections,
    "GET /library/sections/:id/refresh": refresh,
    "POST /library/sections/:id/refresh": refresh,
    ...playback.routes,
    "GET /library/metadata/:id": (request) => {
      const metadata = playback.metadataOf(request.id) ?? library.metadataOf(request.id);
      return metadata ? container(request, {}, "Metadata", [metadata]) : reply(404);
    },
    "PUT /library/metadata/:id/analyze": ({ id }) => {
      analyses.push(String(id));
      library.analyze(id);
    },
  };

  // The spec gives filters and edits only by example, and lacks a few routes.
  const check = specCheck(
    "plex-community.yaml",
    violations,
    /^(X-Plex-|(file|type|id|(show\.)?label)$|addedAt\.|\w+\[\d+\]\.tag\.tag$)/,
  );
  const server = await serve((request) => {
    // /identity answers anyone, so it cannot show that a token is right.
    const sent = request.headers["x-plex-token"] ?? request.query["X-Plex-Token"];
    if (sent !== token && request.path !== "/identity") return reply(401, "<html>Unauthorized</html>", "text/html");
    if (!/^\/(:\/progress|devices|accounts|library\/sections\/\d+\/label)$/.test(request.path))
      check(asInSpec(request));
    return route(routes, request, violations);
  }, violations);

  return {
    ...server,
    ...library.controls,
    ...playback.controls,
    /** A scan of its own, as by its schedule or its watcher. */
    scan() {
      for (const { key, type, Location } of directories) for (const { path } of Location) library.scan(key, path, type);
    },
    token,
    refreshes,
    analyses,
  };
}
