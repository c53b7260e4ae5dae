import { admit, byId } from "./arr/api.ts";
import { createCommands } from "./arr/commands.ts";
import { configControls, install } from "./arr/config/controls.ts";
import { configRoutes } from "./arr/config/routes.ts";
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
import { jsonWithoutNulls, requireJson, route, serve } from "./server.ts";

/** `check` sees each request that has the right key, and may throw a reply. */
export async function startArr(app, options, check?) {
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
  const server = await serve((sent) => {
    const request = admit(sent, arr);
    requireJson(request, arr.violations);
    check?.(request, arr);
    return route(routes, request, arr.violations);
  }, arr.violations);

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
    close() {
      arr.closing.abort();
      return server.close();
    },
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
