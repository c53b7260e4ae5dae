import { authorize } from "./arr/api.ts";
import { createCommands } from "./arr/commands.ts";
import { configControls, installConfig } from "./arr/config/controls.ts";
import { configRoutes } from "./arr/config/routes.ts";
import { fileRoutes } from "./arr/file-routes.ts";
import { historyRoutes } from "./arr/history.ts";
import { addTag, addTitle, importFile, type KnownOfFile, type NewTitle } from "./arr/library.ts";
import { addConnection, type NewConnection, notificationRoutes } from "./arr/notifications.ts";
import { pathControls, pathRoutes } from "./arr/path-routes.ts";
import {
  addCustomFormat,
  addLanguageProfile,
  addQualityProfile,
  type NewFormat,
  type NewLanguageProfile,
  type NewQualityProfile,
} from "./arr/profiles.ts";
import { addQueueItem, queueRoutes } from "./arr/queue.ts";
import { showExtra, showFile } from "./arr/resources.ts";
import type { Fields, Owner, TitleRow } from "./arr/rows.ts";
import { ruleControls, ruleRoutes } from "./arr/rule-routes.ts";
import { beginScan } from "./arr/scan.ts";
import { settingsRoutes } from "./arr/settings-routes.ts";
import {
  type ArrOptions,
  type ArrState,
  createState,
  filesOf,
  type NamingRule,
  storedTitle,
  type TitleOrId,
} from "./arr/state.ts";
import type { ArrApp } from "./arr/tables.ts";
import { titleRoutes } from "./arr/title-routes.ts";
import { workflowControls, workflowRoutes } from "./arr/workflow-routes.ts";
import { type FakeRequest, requireJson, route, serve, withoutNulls } from "./server.ts";

/** `check` sees each request that has the right key, and may throw a reply. */
export async function startArr(
  app: ArrApp,
  options: ArrOptions,
  check?: (request: FakeRequest, arr: ArrState) => void,
) {
  const arr = createState(app, options);
  installConfig(arr);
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
      .flatMap((group) => Object.entries(group))
      .map(([key, handle]) => [key.replace(" ", " /api/v3"), handle]),
  );
  const server = await serve((sent) => {
    const request = authorize(sent, arr);
    requireJson(request, arr.violations);
    check?.(request, arr);
    return route(routes, request, arr.violations);
  }, arr.violations);

  const rowOf = (title: TitleOrId): TitleRow => storedTitle(arr, title);
  const ownersOf = (title: TitleRow): Owner[] =>
    arr.isSonarr ? arr.episodes.filter((row) => row.titleId === title.id) : [title];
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
    addTitle: (fields?: NewTitle) => addTitle(arr, fields),
    addTag: (label: string) => addTag(arr, label),
    addQualityProfile: (fields?: NewQualityProfile) => addQualityProfile(arr, fields),
    addLanguageProfile: (fields?: NewLanguageProfile) => addLanguageProfile(arr, fields),
    addCustomFormat: (fields: NewFormat) => addCustomFormat(arr, fields),
    addConnection: (fields: NewConnection) => addConnection(arr, fields),
    addQueueItem: (fields?: Fields) => addQueueItem(arr, fields),
    setNaming(rule: NamingRule) {
      arr.naming = rule;
    },
    importFile: (title: TitleOrId, relativePath: string, known?: KnownOfFile) =>
      importFile(arr, rowOf(title), relativePath, known),
    scan: (title: TitleOrId) => beginScan(arr, rowOf(title))(),
    filesOf: (title: TitleOrId) => withoutNulls(filesOf(arr, rowOf(title)).map((file) => showFile(arr, file))),
    extrasOf: (title: TitleOrId) =>
      arr.extras.filter((row) => row.titleId === rowOf(title).id).map((row) => showExtra(arr, row)),
    /** The live rows, so a test can change one flag. */
    episodesOf: (title: TitleOrId) => arr.episodes.filter((row) => row.titleId === rowOf(title).id),
    isMonitored: (title: TitleOrId) => ownersOf(rowOf(title)).every((owner) => owner.monitored),
  };
}
