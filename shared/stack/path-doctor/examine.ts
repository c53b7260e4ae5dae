import { isSamePath, isWindowsPath, namesIn, namesUnder } from "../../base/paths/path-map.ts";
import { adviceFor, folderIn, isAboutReach, mountStep } from "./advice.ts";
import {
  asFolder,
  holdsPath,
  isSameHost,
  lastName,
  MAPPINGS_PLACE,
  mappingFor,
  mappingText,
  moved,
  parentOf,
  suggestsDownloads,
} from "./mappings.ts";
import type { Complaint } from "./messages.ts";
import type { Mapping, MappingOffer, PathFinding } from "./schemas.ts";
import { search, sees } from "./search.ts";
import type { ClientEntry, Disk, PathSetup } from "./setup.ts";

export type ArrPaths = {
  setup: PathSetup;
  disk: Disk;
  /** The root folders of every instance. An Arr moves and deletes what it takes for downloads, so no mapping leads there. */
  libraries: string[];
  keyOf(mapping: Mapping): string;
};

/** A finding with the severity "note" says that the Arr sees the path now. */
export async function examinePath(arr: ArrPaths, given: Complaint, downloads: string[] = []): Promise<PathFinding> {
  const { setup, disk } = arr;
  const complaint = { ...given, app: setup.label };
  const general = { ...adviceFor(complaint), instance: setup.instance };
  const { path, subject, cause } = complaint;
  const folder = folderIn(complaint);
  if (!path || !folder || !subject) return general;
  const isNative = isWindowsPath(path) === setup.isWindows;
  if (isNative && (await sees(disk, path))) {
    if (!isAboutReach(complaint)) return general;
    const isClosed = cause === "nothing-to-import" && (await disk(path)).length === 0;
    const steps = [
      cause === "nothing-to-import"
        ? `Its path is right. ${isClosed ? "It is empty, is not a video, or is closed to the user of the Arr." : "If it holds only archives, unpack them."}`
        : "No mapping is needed. If the error comes again, let the user of the Arr read and write there.",
    ];
    return { ...general, severity: "note", title: `${setup.label} sees ${path}`, steps };
  }

  const waiting = setup.waiting.filter((each) => each.path && holdsPath(folder, each.path));
  const clients = clientsFor(setup, complaint.client ?? waiting[0]?.client);
  const witnesses = subject === "download" ? [path] : [...waiting.flatMap((each) => each.path ?? []), ...downloads];
  const kind = isNative ? "path-missing" : "path-foreign";
  const unseen: PathFinding = { ...general, kind, severity: "error", title: `${setup.label} cannot see ${path}` };
  const { matches, isWhole } = await matchesFor(arr, folder, witnesses);
  const client = clients.length === 1 && clients[0] ? clients[0].name : "the download client";
  const [best] = matches;

  const applied = setup.mappings.find(
    ({ host, localPath }) => clients.some((each) => isSameHost(each.host, host)) && holdsPath(localPath, folder),
  );
  const earlier = clients.flatMap(({ host }) => mappingFor(setup.mappings, host, folder) ?? [])[0];
  if (earlier && !applied) {
    const local = moved(path, earlier.remotePath, earlier.localPath);
    if (await sees(disk, local)) {
      const title = `${setup.label} already maps ${path} to ${local}, and sees it there`;
      return { ...general, severity: "note", title, steps: ["Nothing needs to change."] };
    }
  }
  const culprit = applied ?? earlier;
  // A mapping that is there may serve other downloads, so it is the user's to change.
  if (culprit && best?.download) {
    const step = `The mapping "${mappingText(culprit)}" leads to the wrong place: ${setup.label} has these downloads in ${best.local}.`;
    return { ...unseen, steps: [step, `Correct its Local Path under ${MAPPINGS_PLACE}.`] };
  }
  if (isNative && (await disk(folder)).length > 0) {
    const steps = [
      `It sees ${folder}, with other things in it. If ${client} no longer has this download, remove it from the queue.`,
      `If it does, the two have different folders at that path: ${mountStep(setup.label, client, folder)}.`,
      ...(best ? [`${setup.label} has something of that name in ${best.local}.`] : []),
    ];
    return { ...unseen, steps };
  }
  if (culprit)
    return { ...unseen, steps: [`Check the mapping "${mappingText(culprit)}", and that its folder is mounted.`] };
  if (clients.length === 0) return { ...unseen, steps: general.steps };
  if (!best) {
    const lead = isWhole
      ? `No folder that ${setup.label} sees holds it`
      : "A search of the likeliest folders did not find it";
    const mount = mountStep(setup.label, client, folder);
    const unmade =
      subject === "folder" && witnesses.length === 0 ? [`If ${client} has not made that folder yet, create it.`] : [];
    return { ...unseen, steps: [`${lead}, so ${mount}.`, ...unmade] };
  }
  return { ...unseen, ...(await offersFor(arr, matches, clients)) };
}

function clientsFor({ clients }: PathSetup, name: string | undefined): ClientEntry[] {
  const named = clients.filter((each) => each.name === name);
  return (named.length > 0 ? named : clients).filter(({ host }) => host);
}

/** The client's folder `remote` may be the Arr's `local`. `download` was found there. */
type Match = { remote: string; local: string; download?: string; sharedNames: number };

const MOST_OFFERS = 5;

async function matchesFor(
  arr: ArrPaths,
  folder: string,
  witnesses: string[],
): Promise<{ matches: Match[]; isWhole: boolean }> {
  const { setup, disk, libraries } = arr;
  const wanted = witnesses.length > 0 ? witnesses : [folder];
  const starts = [
    ...setup.roots.map(({ path }) => parentOf(path)),
    ...setup.mappings.map(({ localPath }) => localPath),
  ];
  const { found, isWhole } = await search(disk, { wanted, starts, libraries });
  const matches = new Map<string, Match>();
  for (const { path, isFolder } of found) {
    const download = witnesses.find((each) => lastName(each) === lastName(path));
    if (!download && !isFolder) continue;
    const [remote, local] = download ? [parentOf(download), parentOf(path)] : [folder, asFolder(path)];
    const theirs = namesIn(remote).reverse();
    const ours = namesIn(local).reverse();
    const differsAt = theirs.findIndex((name, at) => name !== ours[at]);
    const isUsable = theirs.length > 0 && ours.length > 0 && !isSamePath(remote, local);
    if (isUsable)
      matches.set(local, { remote, local, download, sharedNames: differsAt < 0 ? theirs.length : differsAt });
  }
  const likeliest = [...matches.values()].sort((a, b) => b.sharedNames - a.sharedNames);
  return { matches: likeliest.slice(0, MOST_OFFERS), isWhole };
}

/** Drops the names that both end in, so that the mapping also serves other categories, while that redirects nothing else. */
async function widened({ disk, libraries, setup }: ArrPaths, match: Match): Promise<[remote: string, local: string]> {
  let { remote, local } = match;
  for (let left = match.sharedNames; left > 0; left--) {
    const wideRemote = parentOf(remote);
    const wideLocal = parentOf(local);
    const isTop = [wideRemote, wideLocal].some((path) => namesIn(path).length <= (isWindowsPath(path) ? 1 : 0));
    if (isTop || libraries.some((library) => namesUnder(wideLocal, library))) break;
    if (isWindowsPath(wideRemote) === setup.isWindows && (await disk(wideRemote)).length > 0) break;
    [remote, local] = [wideRemote, wideLocal];
  }
  return [remote, local];
}

async function offersFor(
  arr: ArrPaths,
  matches: Match[],
  clients: ClientEntry[],
): Promise<Pick<PathFinding, "steps" | "offers">> {
  const { setup, libraries } = arr;
  const hosts = [...new Set(clients.map(({ host }) => host))];
  const offers: MappingOffer[] = [];
  for (const match of matches) {
    const { download, sharedNames, local } = match;
    const isLikely = sharedNames > 0 || namesIn(local).some(suggestsDownloads);
    const isAlone = matches.length === 1 && hosts.length === 1;
    const holdsLibrary = libraries.some((library) => holdsPath(local, library));
    const isCertain = Boolean(download) && isLikely && isAlone && !holdsLibrary;
    const [remotePath, localPath] = await widened(arr, match);
    for (const host of hosts) {
      const mapping = { host, remotePath, localPath };
      offers.push({ ...mapping, key: arr.keyOf(mapping), instance: setup.instance, isCertain, download });
    }
  }
  const [first] = offers;
  if (first?.isCertain) return { offers, steps: [`Add a remote path mapping: ${mappingText(first)}.`] };
  const step = first?.download
    ? "Add a remote path mapping. Choose the one with your client's Host and its folder of finished downloads."
    : "If a folder below is that same folder, add its mapping. Only its name says so, as no finished download is there to prove it.";
  return { offers, steps: [step] };
}

/** The queue, the health check and the client can each point at the same missing mapping. */
export function withoutRepeats(findings: readonly PathFinding[]): PathFinding[] {
  const isProven = ({ offers }: PathFinding): boolean => Boolean(offers?.[0]?.download);
  const ranked = findings.toSorted((a, b) => Number(isProven(b)) - Number(isProven(a)));
  const repeats = (one: PathFinding, earlier: PathFinding): boolean =>
    one.instance === earlier.instance &&
    (one.offers
      ? one.offers.some(({ host, remotePath }) => mappingFor(earlier.offers ?? [], host, remotePath))
      : one.kind === earlier.kind && one.kind.startsWith("path-") && one.steps[0] === earlier.steps[0]);
  return ranked.filter((finding, at) => !ranked.slice(0, at).some((earlier) => repeats(finding, earlier)));
}
