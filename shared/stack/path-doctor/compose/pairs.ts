import { type HostPath, isUndecided, namesBetween } from "./places.ts";
import {
  type ComposeService,
  dataMounts,
  holdsDownloads,
  holdsLibrary,
  isArr,
  isClient,
  type Mount,
  mountAt,
  pathsTo,
} from "./services.ts";

/** A download folder that both have: the client at `remote`, and the Arr at `local`, through `mount`. */
export type Link = { place: HostPath; remote: string; local: string; mount: Mount };

export type Pair = {
  arr: ComposeService;
  client: ComposeService;
  /** The client's mounts that are taken for its downloads. */
  downloads: [Mount, ...Mount[]];
  links: Link[];
  /** They have no link, and the files do not tell whether they should. */
  isUndecided: boolean;
};

export const agrees = ({ remote, local }: Link): boolean => remote === local;

/** A compose file does not say where a client saves, so the names of its mounts must. */
function downloadMounts(client: ComposeService): Mount[] {
  const all = dataMounts(client);
  return (
    [all.filter(holdsDownloads), all.filter((mount) => !holdsLibrary(mount))].find((some) => some.length > 0) ?? all
  );
}

/** Each Arr with each client. Given the `path` of a download, only the clients that have it. */
export function pairsOf(services: readonly ComposeService[], path?: string): Pair[] {
  return services.filter(isClient).flatMap((client) => {
    const [first, ...others] = path ? [mountAt(client.mounts, path)] : downloadMounts(client);
    if (!first) return [];
    const downloads: Pair["downloads"] = [first, ...others.flatMap((each) => each ?? [])];
    return services.filter(isArr).map((arr) => {
      const links = downloads.flatMap((mount) => linksTo(mount, client, arr));
      const isOpen = downloads.some((one) => dataMounts(arr).some((other) => isUndecided(one.place, other.place)));
      return { arr, client, downloads, links, isUndecided: links.length === 0 && isOpen };
    });
  });
}

function linksTo(download: Mount, client: ComposeService, arr: ComposeService): Link[] {
  const parts = dataMounts(arr).filter((mount) => !holdsLibrary(mount) && namesBetween(download.place, mount.place));
  const seesAll = pathsTo(arr, download.place).length > 0;
  return (seesAll ? [download] : parts).flatMap(({ place }) =>
    pathsTo(client, place).flatMap((remote) =>
      pathsTo(arr, place).flatMap((local) => {
        const mount = mountAt(arr.mounts, local);
        return mount ? [{ place, remote, local, mount }] : [];
      }),
    ),
  );
}
