import { admit, byId } from "./arr/api.ts";
import { createCommands } from "./arr/commands.ts";
import { configControls, install } from "./arr/config/controls.ts";
import { configRoutes, requestForSpec } from "./arr/config/routes.ts";
import { fileRoutes } from "./arr/file-routes.ts";
import { historyRoutes } from "./arr/history.ts";
import { addTag, addTitle, importFile } from "./arr/library.ts";
import { addConnection, notificationRoutes } from "./arr/notifications.ts";
import { pathControls, pathRoutes } from "./arr/path-routes.ts";
import { addCustomFormat, addLanguageProfile, addQualityProfile } from "./arr/profiles.ts";
import { addQueueItem, queueRoutes } from "./arr/queue.ts";
import { showExtra, showFile } from "./arr/resources.ts";
import { ruleControls, ruleRoutes } from "./arr/rule-routes.ts";
import { beginScan } from "./arr/scan.ts";
import { settingsRoutes } from "./arr/settings-routes.ts";
import { createState, filesOf } from "./arr/state.ts";
import { titleRoutes } from "./arr/title-routes.ts";
import { workflowControls, workflowRoutes } from "./arr/workflow-routes.ts";
import { jsonWithoutNulls, route, serve } from "./server.ts";
import { specCheck } from "./spec.ts";

/** Takes out of a body what the real app accepts and its spec lacks. */
function bodyForSpec(arr, { path, body }) {
  if (path.endsWith("/command") && body) return { name: body.name };
  if (!arr.isV3 || !path.includes("/episodefile") || !body) return body;
  return JSON.parse(JSON.stringify(body, (name, value) => (name === "language" ? undefined : value)));
}

async function fakeArr(app, options) {
  const arr = createState(app, options);
  install(arr);
  const commands = createCommands(arr);
  const groups = [
    titleRoutes,
    fileRoutes,
    settingsRoutes,
    configRoutes,
    historyRoutes,
    notificationRoutes,
    queueRoutes,
    workflowRoutes,
    ruleRoutes,
    pathRoutes,
  ];
  const routes = Object.fromEntries(
    [commands.routes, ...groups.map((group) => group(arr))]
      .flatMap(Object.entries)
      .map(([key, handle]) => [key.replace(" ", " /api/v3"), handle]),
  );
  const check = specCheck(`${app}-v3.json`, arr.violations, /^apikey$/);
  const server = await serve(
    (sent) => {
      const request = admit(sent, arr);
      check(requestForSpec(arr, { ...request, body: bodyForSpec(arr, request) }));
      return route(routes, request, arr.violations);
    },
    arr.violations,
    options.onEnd,
  );

  const rowOf = (title) => byId(arr.titles, title.id ?? title);
  const ownersOf = (title) => (arr.isSonarr ? arr.episodes.filter((row) => row.titleId === title.id) : [title]);
  const { apiKey, version, connections, deliveries, history, queue, removals, health, remotePathMappings } = arr;

  return {
    ...server,
    ...commands.controls,
    ...workflowControls(arr),
    ...ruleControls(arr),
    ...pathControls(arr),
    ...configControls(arr, routes, server),
    apiKey,
    version,
    connections,
    deliveries,
    history,
    queue,
    removals,
    health,
    remotePathMappings,
    url: server.url + arr.urlBase,
    commands: arr.commands,
    addTitle: (fields?) => addTitle(arr, fields),
    addTag: (label) => addTag(arr, label),
    addQualityProfile: (fields?) => addQualityProfile(arr, fields),
    addLanguageProfile: (fields?) => addLanguageProfile(arr, fields),
    addCustomFormat: (fields) => addCustomFormat(arr, fields),
    addConnection: (fields) => addConnection(arr, fields),
    addQueueItem: (fields?) => addQueueItem(arr, fields),
    /** The rule gives the relative path that a file should have, without its extension. */
    setNaming(rule) {
      arr.naming = rule;
    },
    importFile: (title, relativePath, known?) => importFile(arr, rowOf(title), relativePath, known),
    scan: (title) => beginScan(arr, rowOf(title))(),
    filesOf: (title) => JSON.parse(jsonWithoutNulls(filesOf(arr, rowOf(title)).map((file) => showFile(arr, file)))),
    extrasOf: (title) => arr.extras.filter((row) => row.titleId === rowOf(title).id).map((row) => showExtra(arr, row)),
    /** The live rows, so a test can change one flag. */
    episodesOf: (title) => arr.episodes.filter((row) => row.titleId === rowOf(title).id),
    isMonitored: (title) => ownersOf(rowOf(title)).every((owner) => owner.monitored),
  };
}

/** Outside a test, give `onEnd`: it is handed each function that must run for the fake to stop. */
export const fakeSonarr = (options = {}) => fakeArr("sonarr", options);
export const fakeRadarr = (options = {}) => fakeArr("radarr", options);
