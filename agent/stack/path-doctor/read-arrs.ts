import * as z from "zod";
import { remembered } from "../../../shared/base/text/remember.ts";
import { labelOf } from "../../../shared/plan/settings/services.ts";
import type { ArrPaths } from "../../../shared/stack/path-doctor/examine.ts";
import { asFolder } from "../../../shared/stack/path-doctor/mappings.ts";
import type { Mapping } from "../../../shared/stack/path-doctor/schemas.ts";
import type { ClientEntry, Disk, DiskEntry, PathSetup } from "../../../shared/stack/path-doctor/setup.ts";
import { messagesOf } from "../../../shared/stack/workflows/downloads.ts";
import { shortHash } from "../../base/files/owner.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import { type ArrClient, allPages, arrClient, replyList } from "../../integrations/arr/client.ts";
import { type RequestLimits, ServiceError } from "../../integrations/services/request.ts";
import { connectedOf, instancesOf, type StackContext } from "../context.ts";

export const LIBRARY_ARRS = ["sonarr", "radarr"] as const;

/** The routes that are used here are the same in both apps. */
export type Api = ArrClient<"sonarr">;
export type ConnectedArrPaths = ArrPaths & { arr: LibraryArr; api: Api };

export const pathLimitsOf = ({ signal }: StackContext): RequestLimits => ({ timeoutSeconds: 20, retries: 1, signal });

/** A service that fails is noted in `failures`, so that the others are still looked at. */
export async function orNoted<Result>(work: Promise<Result>, failures: string[]): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    if (!failures.includes(error.message)) failures.push(error.message);
    return undefined;
  }
}

export async function readArrPaths(
  stack: StackContext,
  instance: string | undefined,
  failures: string[],
): Promise<ConnectedArrPaths[]> {
  const chosen = instancesOf(stack, LIBRARY_ARRS, instance);
  const apiOf = (arr: LibraryArr): Api => arrClient<"sonarr">(arr, pathLimitsOf(stack));
  const others = connectedOf(stack, LIBRARY_ARRS).filter((arr) => !chosen.includes(arr));
  const [setups, otherRoots] = await Promise.all([
    Promise.all(chosen.map((arr) => orNoted(readSetup(arr, apiOf(arr)), failures))),
    Promise.all(others.map((arr) => orNoted(rootsOf(apiOf(arr)), []))),
  ]);
  const libraries = [...setups.map((setup) => setup?.roots), ...otherRoots].flatMap((roots = []) =>
    roots.map(({ path }) => path),
  );
  return chosen.flatMap((arr, at) => {
    const setup = setups[at];
    const api = apiOf(arr);
    const keyOf = ({ host, remotePath, localPath }: Mapping): string =>
      shortHash(JSON.stringify([arr.name, host, remotePath, localPath]));
    return setup ? [{ arr, api, setup, disk: diskOf(api), libraries, keyOf }] : [];
  });
}

const rootsOf = async (api: Api): Promise<PathSetup["roots"]> =>
  (await replyList(api.GET("/api/v3/rootfolder"))).flatMap(({ path, accessible = true }) =>
    path ? [{ path, accessible }] : [],
  );

export const mappingsOf = async (api: Api): Promise<Mapping[]> =>
  (await replyList(api.GET("/api/v3/remotepathmapping"))).map(({ host, remotePath, localPath }) => ({
    host: host ?? "",
    remotePath: remotePath ?? "",
    localPath: localPath ?? "",
  }));

async function readSetup(arr: LibraryArr, api: Api): Promise<PathSetup> {
  const [status, clients, mappings, roots, health, queue] = await Promise.all([
    api.GET("/api/v3/system/status"),
    replyList(api.GET("/api/v3/downloadclient")),
    mappingsOf(api),
    rootsOf(api),
    replyList(api.GET("/api/v3/health")),
    allPages((query) => api.GET("/api/v3/queue", { params: { query } })),
  ]);
  return {
    instance: arr.name,
    label: labelOf(arr),
    isWindows: status.data?.isWindows === true,
    mappings,
    roots,
    clients: clients
      .filter(({ enable }) => enable)
      .map(({ name, implementation, fields }): ClientEntry => {
        // The other fields hold the client's password.
        const field = (...names: string[]): string =>
          String(fields?.find((each) => names.includes(each.name ?? ""))?.value ?? "");
        return {
          name: name ?? "",
          implementation: implementation ?? "",
          host: field("host"),
          port: Number(field("port")) || undefined,
          category: field("tvCategory", "movieCategory"),
        };
      }),
    health: health.flatMap(({ message }) => message ?? []),
    waiting: queue
      .filter((row) => row.trackedDownloadStatus !== "ok" || row.status === "warning")
      .filter((row) => row.status === "completed" || row.status === "warning")
      .map((row) => ({
        client: row.downloadClient ?? undefined,
        path: (row.status === "completed" && row.outputPath) || undefined,
        messages: messagesOf(row),
      })),
  };
}

const entries = z.array(z.object({ path: z.string() })).catch([]);
/** The OpenAPI file does not describe this reply. */
const listingSchema = z.object({ directories: entries, files: entries }).catch({ directories: [], files: [] });

/** Each folder is asked for once. */
export function diskOf(api: Api): Disk {
  const listings = new Map<string, Promise<DiskEntry[]>>();
  async function list(path: string): Promise<DiskEntry[]> {
    const { data } = await api.GET("/api/v3/filesystem", { params: { query: { path, includeFiles: true } } });
    const { directories, files } = listingSchema.parse(data);
    return [
      ...directories.map(({ path }) => ({ path, isFolder: true })),
      ...files.map(({ path }) => ({ path, isFolder: false })),
    ];
  }
  return (folder) => {
    // Without the last separator, the Arr lists the folder above.
    const path = folder && asFolder(folder);
    return remembered(listings, path, () => list(path));
  };
}
