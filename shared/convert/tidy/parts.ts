import type { ChoreLine } from "./report.ts";

/** In ms. Some file systems keep no time of creation. */
export type FileTimes = { created?: number; modified: number };

/** A file that may have been downloaded with a `.parts` file, and the folder that it stands for. */
export type DownloadedFile = FileTimes & { folder: string; isSrt: boolean };

const SAME_MOMENT_MS = 1000;

const near = (one?: number, other?: number): boolean =>
  one !== undefined && other !== undefined && Math.abs(one - other) <= SAME_MOMENT_MS;

/** A torrent client makes its `.parts` file as the download starts, and a subtitle is small enough to arrive at once. */
const CLUES: { sign: string; isSure?: boolean; fits(part: FileTimes, download: DownloadedFile): boolean }[] = [
  {
    sign: "an .srt was created",
    isSure: true,
    fits: (part, { isSrt, created }) => isSrt && near(part.created, created),
  },
  { sign: "a file that is no .srt was created", fits: (part, { created }) => near(part.created, created) },
  { sign: "an .srt was last changed", fits: (part, { isSrt, modified }) => isSrt && near(part.modified, modified) },
  { sign: "a file that is no .srt was last changed", fits: (part, { modified }) => near(part.modified, modified) },
];

export function matchPartsFile(file: string, times: FileTimes, downloads: readonly DownloadedFile[]): ChoreLine {
  for (const { sign, isSure, fits } of CLUES) {
    const candidates = [...new Set(downloads.filter((each) => fits(times, each)).map(({ folder }) => folder))];
    const [output] = candidates;
    if (!output) continue;
    if (candidates.length > 1) {
      const named = candidates.slice(0, 5).map((folder) => `"${folder}"`);
      const message = `In ${candidates.length} folders ${sign} within a second of it: ${named.join(", ")}${candidates.length > named.length ? " and more" : ""}.`;
      return { file, status: "uncertain", candidates, message };
    }
    if (isSure) return { file, status: "found", output, candidates };
    const message = `The only sign is that ${sign} there within a second of it.`;
    return { file, status: "uncertain", output, candidates, message };
  }
  const message = "No file was created or changed within a second of it; its download may be in another folder.";
  return { file, status: "uncertain", candidates: [], message };
}
