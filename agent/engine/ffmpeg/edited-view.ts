import { joinBytes } from "../../../shared/base/bytes/build.ts";
import { type FileEdit, withEdit } from "../../../shared/base/bytes/file-edit.ts";
import { type Ffmpeg, fileUrl } from "../../../shared/convert/ffmpeg/runner.ts";
import type { FileAccess, Tools } from "../../../shared/convert/pipeline/task.ts";

/** Tools that see at `path` a film as it will be after an edit. Only the patches are written, beside that path. */
export async function withEditedView(tools: Tools, film: string, edit: FileEdit, path: string): Promise<Tools> {
  const { ffmpeg, files } = tools;
  const read: FileAccess["read"] = (wanted, use) =>
    wanted === path ? files.read(film, (source) => use(withEdit(source, edit))) : files.read(wanted, use);
  if (ffmpeg.kind === "native") await writePieces(files, film, edit, path);
  const run: Ffmpeg["run"] = (program, args, hooks) =>
    ffmpeg.kind === "native"
      ? ffmpeg.run(program, readingPieces(args, path), hooks)
      : ffmpeg.run(program, args, { ...hooks, view: { path, film, edit } });
  return { ...tools, ffmpeg: { kind: ffmpeg.kind, run }, files: { ...files, read } };
}

/** Lists stretches of the film and of a file of the patches, which ffmpeg's `concatf` protocol reads as one file. */
async function writePieces(files: FileAccess, film: string, edit: FileEdit, list: string): Promise<void> {
  const patches = edit.patches.toSorted((a, b) => a.offset - b.offset);
  const patchFile = `${list}.patches`;
  const lines: string[] = [];
  // A name may hold quotes and line breaks, which a backslash makes plain.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/concat.c#L261
  const add = (path: string, start: number, end: number): void => {
    if (start < end) lines.push(`subfile,,start,${start},end,${end},,:${fileUrl(path).replace(/[\\'\s]/g, "\\$&")}\n`);
  };
  let [inFilm, inPatches] = [0, 0];
  for (const { offset, bytes } of patches) {
    add(film, inFilm, offset);
    add(patchFile, inPatches, inPatches + bytes.length);
    inFilm = offset + bytes.length;
    inPatches += bytes.length;
  }
  add(film, inFilm, edit.size);
  await files.write(patchFile, joinBytes(patches.map(({ bytes }) => bytes)));
  await files.write(list, new TextEncoder().encode(lines.join("")));
}

/** Only that one input may use the two protocols, and neither of them reaches the network. */
function readingPieces(args: readonly string[], list: string): string[] {
  const changed = [...args];
  for (const [at, arg] of args.entries()) {
    if (arg !== fileUrl(list)) continue;
    changed[at] = `concatf:${arg}`;
    changed[args.lastIndexOf("-protocol_whitelist", at) + 1] = "concatf,subfile,file";
  }
  return changed;
}
