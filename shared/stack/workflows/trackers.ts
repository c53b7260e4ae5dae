import { letters } from "../sync/wanted/draft.ts";
import type { QueueRow } from "./downloads.ts";

const HOST = /^(?:[a-z]+:\/\/)?((?:[\w-]+\.)+[\w-]+)(?:[:/]|$)/i;
const SAYS_NOTHING = /^(www|tracker|announce)$/i;

/** `tracker.some-site.org` gives `somesite`, which its web site and its indexer's name have too. */
function markOf(tracker: string): string {
  const host = HOST.exec(tracker)?.[1];
  const labels = (host?.split(".").slice(0, -1) ?? []).filter((label) => !SAYS_NOTHING.test(label));
  return letters(labels.sort((a, b) => b.length - a.length)[0] ?? host ?? tracker);
}

/** The queue names only the indexer, so a host has to be looked for in the links of the grab. */
export const needsLinks = (trackers: readonly string[]): boolean => trackers.some((tracker) => HOST.test(tracker));

/** Why the download must stay in the client, if it must. In doubt it does. */
export function protection(row: QueueRow, links: readonly string[], trackers: readonly string[]): string | undefined {
  const hosts = links.flatMap((link) => link.replace(/%2F/gi, "/").match(/(?<=\/\/)[\w.@-]+/g) ?? []);
  const origins = [row.indexer ?? "", ...hosts].map(letters);
  const tracker = trackers.find((each) => origins.some((origin) => origin.includes(markOf(each))));
  if (tracker !== undefined) return `"${HOST.exec(tracker)?.[1] ?? tracker}" is protected`;
  const isTold = Boolean(row.indexer) && (hosts.length > 0 || !needsLinks(trackers));
  return trackers.length === 0 || isTold || row.protocol === "usenet"
    ? undefined
    : "its tracker is not known, and may be a protected one";
}
