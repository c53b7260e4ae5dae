import { isAbsolute } from "node:path";
import type { Check } from "../../../shared/api/route.ts";
import { toOurPath } from "../../../shared/base/paths/path-map.ts";
import { type ArrInstance, labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import type { Library } from "../../base/config/agent-config.ts";
import { isWithin, realPathOf } from "../../base/files/paths.ts";
import { arrClient, replyList } from "../arr/client.ts";
import { mediaServer } from "../media-servers/media-server.ts";
import { INTERACTIVE } from "./request.ts";

/** Whether a service answers, is what the settings say, and shares a folder with the libraries. */
export async function checkService(
  instance: ArrInstance | MediaServerInstance,
  libraries: readonly Library[],
): Promise<Check> {
  const label = labelOf(instance);
  if ("token" in instance) return sharesFolders(label, await mediaServer(instance, INTERACTIVE).folders(), libraries);

  const { url, apiKey, kind, pathMap } = instance;
  if (!url || !apiKey)
    return { ok: false, message: `${label} has no address and key, so it is never told of a change.` };
  const address = { ...instance, url, apiKey };
  const api = arrClient<"sonarr">(address, INTERACTIVE);
  const { data: status } =
    kind === "prowlarr"
      ? await arrClient<"prowlarr">(address, INTERACTIVE).GET("/api/v1/system/status")
      : await api.GET("/api/v3/system/status");
  if (status?.appName && status.appName.toLowerCase() !== kind) {
    return { ok: false, message: `That address is ${status.appName}, not ${label}; correct the address or the kind.` };
  }
  const app = `${label} ${status?.version}`;
  if (kind === "prowlarr") return { ok: true, message: `${app} answers.` };
  const roots = await replyList(api.GET("/api/v3/rootfolder"));
  const folders = roots.map(({ path }) => toOurPath(pathMap, path ?? ""));
  return sharesFolders(app, folders, libraries);
}

/** As it is spelled, and with its links resolved. */
const namesOf = async (path: string): Promise<string[]> =>
  isAbsolute(path) ? [path, await realPathOf(path).catch(() => path)] : [path];

async function sharesFolders(label: string, folders: string[], libraries: readonly Library[]): Promise<Check> {
  const roots = (await Promise.all(libraries.map(({ root }) => namesOf(root)))).flat();
  const overlaps = (name: string): boolean => roots.some((root) => isWithin(root, name) || isWithin(name, root));
  const names = await Promise.all(folders.map(namesOf));
  const shared = folders.filter((_, at) => names[at]?.some(overlaps));
  const named = (paths: string[]): string => paths.map((path) => `"${path}"`).join(", ");
  if (folders.length === 0) return { ok: true, message: `${label} answers, and has no folders yet.` };
  if (shared.length > 0) return { ok: true, message: `${label} answers, and shares ${named(shared)}.` };
  // The guide asks for the media server first.
  if (libraries.length === 0)
    return { ok: true, message: `${label} answers, and has ${named(folders)}. Add those as libraries too.` };
  return {
    ok: false,
    message: `${label} answers, but no library here is at ${named(folders)}; add a path mapping or a library.`,
  };
}
