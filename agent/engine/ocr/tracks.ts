import { readdir, readFile } from "node:fs/promises";
import { join, parse } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { decodeUnicode, normalizeLines } from "../../../shared/base/text/unicode.ts";
import { type BitmapTrack, openBitmapTracks } from "../../../shared/media/subtitles/bitmap/tracks.ts";
import { disk } from "../../base/files/disk.ts";
import { inflate } from "../../base/files/zlib.ts";

/** The other half of a VobSub pair, whatever the letter case of its extension. */
async function partnerOf(path: string, extension: string): Promise<string | undefined> {
  const { dir, name } = parse(path);
  const found = (await readdir(dir)).find((each) => each.toLowerCase() === `${name}${extension}`.toLowerCase());
  return found && join(dir, found);
}

/** Opens the picture subtitle tracks of a film, a `.sup`, or either half of a VobSub pair. */
export async function withBitmapTracks<Result>(
  path: string,
  signal: AbortSignal | undefined,
  use: (tracks: BitmapTrack[]) => Promise<Result>,
): Promise<Result> {
  const extension = parse(path).ext.toLowerCase();
  const open = (file: string, idx?: string): Promise<Result> =>
    disk.read(file, async (source) => use(await openBitmapTracks({ source, idx, inflate, signal })));
  if (extension !== ".idx" && extension !== ".sub") return open(path);

  const [index, pictures] =
    extension === ".idx" ? [path, await partnerOf(path, ".sub")] : [await partnerOf(path, ".idx"), path];
  if (!index || !pictures) {
    throw new PlayfitError(
      "not-found",
      `VobSub is a pair of files, and the ${index ? ".sub" : ".idx"} is missing; put it beside this one under the same name.`,
    );
  }
  const bytes = await readFile(index);
  return open(pictures, normalizeLines(decodeUnicode(bytes) ?? bytes.toString("latin1")));
}
