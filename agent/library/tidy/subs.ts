import type { Dirent } from "node:fs";
import { basename, dirname, sep } from "node:path";
import type { Language } from "../../../shared/base/languages/language.ts";
import { wantedSidecars } from "../../../shared/convert/tidy/choose.ts";
import {
  type Matches,
  matchSubtitles,
  type SubsFile,
  type SubtitleCandidate,
} from "../../../shared/convert/tidy/match.ts";
import { isSubsFolder } from "../../../shared/convert/tidy/names.ts";
import { childPath, isIgnoredName, isVideoName, withoutVersions } from "../../base/files/walk.ts";
import { eachFolder, entriesOf, isEntered, type TidyRun } from "./folders.ts";

type SubsRun = TidyRun & { dryRun: boolean; wantedIn(folder: string): readonly Language[] };

const UNMATCHED: Record<Matches["unmatched"][number]["why"], string> = {
  "no-video": "It fits no video beside its Subs folder; name it after its video or its episode.",
  "several-videos": "It fits several videos; name it after one of them.",
  "no-language": 'Its name gives no language; end it with one, as in "Name.en.srt".',
};

/** Copies the best subtitles out of every Subs folder under `root`. */
export function tidySubs(run: SubsRun, root: string): Promise<void> {
  const visit = async (folder: string, entries: Dirent[]): Promise<void> => {
    const files = await subsFilesOf(run, folder, entries);
    if (files.length === 0) return;
    const { fitting, unmatched } = matchSubtitles(
      basename(folder),
      videosAmong(await withoutVersions(folder, entries)),
      files,
    );
    for (const each of unmatched) reportUnmatched(run, folder, each);
    for (const [video, offered] of fitting) await supply(run, folder, video, offered, entries);
  };
  return eachFolder(run, root, visit, (name) => !isSubsFolder(name));
}

/** The same for one video, from the Subs folders beside `origin`: its own path, or the one that it had as a download. */
export async function tidySubsOf(run: SubsRun, video: string, origin: string): Promise<void> {
  const folder = dirname(origin);
  const name = basename(origin);
  const entries = await entriesOf(run, folder);
  const files = await subsFilesOf(run, folder, entries);
  const videos = videosAmong(await withoutVersions(folder, entries));
  const { fitting, unmatched } = matchSubtitles(basename(folder), [...videos, name], files);
  for (const each of unmatched) if (each.videos.includes(name)) reportUnmatched(run, folder, each);
  const offered = fitting.get(name);
  if (offered) await supply(run, dirname(video), basename(video), offered, await entriesOf(run, dirname(video)));
}

const videosAmong = (entries: Dirent[]): string[] =>
  entries
    .filter((entry) => !entry.isDirectory() && isVideoName(entry.name) && !isIgnoredName(entry.name))
    .map(({ name }) => name);

async function subsFilesOf(run: TidyRun, folder: string, entries: Dirent[]): Promise<SubsFile[]> {
  const files: SubsFile[] = [];
  for (const subs of entries) {
    if (!isEntered(subs) || !isSubsFolder(subs.name)) continue;
    const top = childPath(folder, subs.name);
    await eachFolder(run, top, (inner, found) => {
      const folders = inner === top ? [] : inner.slice(top.length + 1).split(sep);
      for (const entry of found) {
        const { name } = entry;
        if (entry.isFile() && !name.startsWith(".")) files.push({ path: childPath(inner, name), folders, name });
      }
    });
  }
  return files;
}

function reportUnmatched({ onLine }: TidyRun, folder: string, unmatched: Matches["unmatched"][number]): void {
  const { path, videos, why } = unmatched;
  const candidates = videos.map((video) => childPath(folder, video));
  onLine({ file: path, status: "unmatched", message: UNMATCHED[why], candidates });
}

async function supply(
  run: SubsRun,
  folder: string,
  video: string,
  offered: SubtitleCandidate[],
  beside: Dirent[],
): Promise<void> {
  const names = beside.map(({ name }) => name);
  for (const need of wantedSidecars(video, offered, run.wantedIn(folder), names)) {
    const output = childPath(folder, need.present ?? need.name);
    const sources: string[] = [];
    for (const group of need.sources) {
      for (const { path } of group.length > 1 ? await largestFirst(run, group) : group) sources.push(path);
    }
    const [file = ""] = sources;
    if (need.present) run.onLine({ file, status: "skipped", output });
    else if (run.dryRun) run.onLine({ file, status: "planned", output });
    else {
      // The readers and their code pages take longer to load than a dry run may.
      const { copyFirstReadable } = await import("./sidecar.ts");
      run.onLine(await copyFirstReadable(sources, need.language, childPath(folder, video), output));
    }
  }
}

async function largestFirst({ disk }: TidyRun, rivals: SubtitleCandidate[]): Promise<SubtitleCandidate[]> {
  const sizes = new Map<SubtitleCandidate, number>();
  for (const rival of rivals) {
    try {
      sizes.set(rival, (await disk.stat(rival.path)).size);
    } catch {
      // It comes last, and reading it will name the fault.
    }
  }
  return rivals.sort((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
}
