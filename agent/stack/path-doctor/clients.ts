import { PlayfitError } from "../../../shared/base/errors.ts";
import { configTable, key, msg } from "../../../shared/base/text/message.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import { CLIENT_KINDS, type DownloadClient } from "../../../shared/plan/settings/path-doctor.ts";
import type { ArrPaths } from "../../../shared/stack/path-doctor/examine.ts";
import { isSameHost } from "../../../shared/stack/path-doctor/mappings.ts";
import type { ClientEntry } from "../../../shared/stack/path-doctor/setup.ts";
import { withKinds } from "../../base/config/instances.ts";
import type { StackContext } from "../context.ts";
import type { ClientFolders } from "./client-reply.ts";
import { qbittorrentFolders } from "./qbittorrent.ts";
import { pathLimitsOf } from "./read-arrs.ts";
import { sabnzbdFolders } from "./sabnzbd.ts";

const KINDS = {
  sabnzbd: { label: "SABnzbd", connect: sabnzbdFolders },
  qbittorrent: { label: "qBittorrent", connect: qbittorrentFolders },
};

/** Gives the folders of an Arr's client, or nothing if the config lacks it. Each client is signed in to once. */
export type Clients = (entry: ClientEntry) => ReturnType<ClientFolders> | undefined;

export function clientsOf(stack: StackContext, arrs: readonly ArrPaths[]): Clients {
  const entries = arrs.flatMap(({ setup }) => setup.clients);
  const configured = withKinds("download_clients", CLIENT_KINDS, stack.config.settings.downloadClients);
  const keyless = configured.find(({ kind, apiKey }) => kind === "sabnzbd" && !apiKey);
  if (keyless)
    throw new PlayfitError(
      "usage",
      msg`SABnzbd needs a key; set ${key("apiKey")} under ${configTable("downloadClients", keyless.name)}.`,
    );
  const connections = new Map<DownloadClient, Promise<ClientFolders>>();
  return (entry) => {
    const client = configuredFor(entry, configured, stack.isTied ? undefined : entries);
    if (!client) return undefined;
    const { label, connect } = KINDS[client.kind];
    const name = client.name.toLowerCase() === client.kind ? label : `${label} "${client.name}"`;
    const connection = remembered(connections, client, () => connect(client, name, pathLimitsOf(stack)));
    return connection.then((folders) => folders(entry.category));
  };
}

/**
 * playfit and an Arr often reach one client by different addresses. Without `entries` only the address counts, since a
 * guess could be the client of an Arr that the caller may not see.
 */
function configuredFor(
  entry: ClientEntry,
  configured: DownloadClient[],
  entries?: readonly ClientEntry[],
): DownloadClient | undefined {
  const alike = configured.filter(({ kind }) => kind === entry.implementation.toLowerCase());
  const isAt = ({ url }: DownloadClient, { host, port }: ClientEntry): boolean => {
    const address = new URL(url);
    return (
      isSameHost(address.hostname, host) && Number(address.port || (address.protocol === "https:" ? 443 : 80)) === port
    );
  };
  const addressed = alike.find((client) => isAt(client, entry));
  if (addressed || !entries) return addressed;
  const rivals = entries.filter(
    (each) =>
      each.implementation === entry.implementation && !(isSameHost(each.host, entry.host) && each.port === entry.port),
  );
  const isNamed = ({ name }: DownloadClient, other: ClientEntry): boolean =>
    name.toLowerCase() === other.name.toLowerCase();
  const isRivals = (client: DownloadClient): boolean =>
    rivals.some((each) => isAt(client, each) || isNamed(client, each));
  const named = alike.find((client) => isNamed(client, entry) && !isRivals(client));
  return named ?? (alike.length === 1 && rivals.length === 0 ? alike[0] : undefined);
}
