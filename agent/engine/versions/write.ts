import { realpath, stat, symlink } from "node:fs/promises";
import { extname, join, relative } from "node:path";
import { pick } from "es-toolkit";
import type { Version } from "../../base/config/versions.ts";
import { makeLink } from "../../base/files/durable.ts";
import { assertUnchanged, type FileState } from "../../base/files/identity.ts";
import { assertOriginal, type WrittenFile } from "../../base/files/version-record.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { copyInto } from "./carry.ts";
import { commitVersion, type Removal, renameEntry, type Staged, settle } from "./commit.ts";
import { companionSteps, companionsOf, stageCompanions } from "./companions.ts";
import { entryAt } from "./entries.ts";
import { refreshFolders } from "./folder-files.ts";
import { withSpot } from "./folders.ts";
import { noteMirror } from "./links.ts";
import { filmPathOf, pathAt, siteOf, type VersionEntry } from "./names.ts";
import { type Planning, settingsKeyOf } from "./planning.ts";
import { removeVersion } from "./remove.ts";
import { filmState, type VersionStanding } from "./state.ts";
import { describeFile, originOf } from "./written.ts";

/** `before` and `after` are the version's film or link, where it had or has one. */
export type SiteChange = Removal & { before?: string; after?: string; isNew: boolean };

/** What is at a version's site, once that is locked and settled. Throws if it may not be replaced. */
export async function openSite(
  version: Version,
  source: FileState,
  workspace: Workspace,
): Promise<Omit<VersionStanding, "entry"> & { entry?: VersionEntry }> {
  const site = siteOf(version.place, source.path);
  const judge = async (entry?: VersionEntry): ReturnType<typeof openSite> => {
    const standing = await filmState(version, source, entry && { ...entry, isUnsettled: false });
    if (standing.problem) throw standing.problem;
    // A name that changes only its letter case keeps its record.
    if (!entry || entry.stem === site.stem) return { ...standing, entry };
    return judge(await renameEntry(entry, { ...entry, stem: site.stem }, workspace));
  };
  return judge(await settle(site, workspace));
}

type Writing = {
  version: Version;
  source: FileState;
  old?: VersionEntry;
  /** Its sidecars, then its film. */
  own: Staged[];
  planning: Planning;
  workspace: Workspace;
};

/** Adds the original's companions to a version's own files, and puts all in place. */
export async function writeVersion({ version, source, old, own, planning, workspace }: Writing): Promise<Removal> {
  const site = siteOf(version.place, source.path);
  const { folder, stem, label, depth } = site;
  const files = own.map(({ file }) => file);
  const steps = await companionSteps(site, old, await companionsOf(version, source.path), files);
  const staged = [...(await stageCompanions(steps, workspace)), ...own];
  const original = await originOf(source, folder);
  await assertUnchanged(await realpath(source.path), source.stats);
  if (files.some(({ link }) => link === "hard")) await noteMirror(version.place);
  await refreshFolders(version, source.path);
  const planned = pick(planning, ["recipe", "takenSidecars", "settingsKey", "plannedBy"]);
  const next = { version: version.name, folder, stem, label, depth, original, ...planned };
  return commitVersion({ old, next, staged, workspace });
}

/** A hard link has its original's new date, which would pass for an edit once the original has gone. */
function keptFiles(entry: VersionEntry): Promise<Staged[]> {
  const kept = async (file: WrittenFile): Promise<Staged> => ({
    file: file.link === "hard" ? await describeFile(pathAt(entry, file), file) : file,
  });
  return Promise.all(entry.files.filter(({ role }) => role !== "companion").map(kept));
}

/** Brings a version's companions and its record up to date. `replanned` notes that it also serves the new settings. */
export async function refreshVersion(version: Version, original: string, replanned?: Planning): Promise<SiteChange> {
  const source = { path: original, stats: await stat(original) };
  return withSpot(siteOf(version.place, original), async (workspace) => {
    const { state, entry: old, path } = await openSite(version, source, workspace);
    const same = { before: path, after: path, isNew: false };
    if (!old || (state !== "current" && state !== "unsure")) return { ...same, removed: [], left: [] };
    const planning = { ...old, ...replanned };
    const own = await keptFiles(old);
    return { ...same, ...(await writeVersion({ version, source, old, own, planning, workspace })) };
  });
}

/** For an original that plays as it is: a mirror links it, and a version that was made of it before goes. */
export async function useOriginal(version: Version, original: string): Promise<SiteChange> {
  await assertOriginal(original);
  const source = { path: original, stats: await stat(original) };
  const site = siteOf(version.place, original);
  if (version.place.type === "beside") {
    const { entry, path } = await filmState(version, source, await entryAt(site));
    const removal = entry ? await removeVersion(entry) : { removed: [], left: [] };
    return { ...removal, before: path, isNew: false };
  }
  return withSpot(site, async (workspace) => {
    const { state, entry: old, path, isLink } = await openSite(version, source, workspace);
    const isKept = old && isLink && state !== "outdated";
    const own = isKept ? await keptFiles(old) : [await stageLink(original, site.folder, workspace)];
    const planning = { settingsKey: settingsKeyOf(version) };
    const removal = await writeVersion({ version, source, old, own, planning, workspace });
    const after = filmPathOf({ ...site, version: version.name, files: own.map(({ file }) => file) });
    return { ...removal, before: path, after, isNew: !isKept };
  });
}

/** A symbolic link is relative, so that it holds in a container that has both folders under one mount. */
export async function stageLink(original: string, folder: string, workspace: Workspace): Promise<Staged> {
  const real = await realpath(original);
  const from = join(workspace.path, "link");
  const link = async (): Promise<"hard" | "symbolic" | "copy"> => {
    if ((await makeLink(real, from)) === "linked") return "hard";
    const target = relative(await realpath(folder), real);
    return symlink(target, from).then(
      () => "symbolic",
      () => copyInto(workspace, "link", real).then(() => "copy"),
    );
  };
  return { from, file: await describeFile(from, { ending: extname(original), role: "film", link: await link() }) };
}
