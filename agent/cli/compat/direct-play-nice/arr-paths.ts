import { existsSync } from "node:fs";
import { basename, join, parse, resolve } from "node:path";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import type { Plan } from "../../../../shared/plan/planner/plan.ts";
import { videoCaps } from "../../../../shared/plan/settings/caps.ts";
import { VIDEO_PRESETS } from "../../../../shared/plan/settings/presets.ts";
import { arrLossesOf } from "../../../../shared/stack/arr/file-fields.ts";
import type { LibraryArrKind } from "../../../../shared/stack/arr/records.ts";
import type { ArrScript } from "../script/variables.ts";
import { tallestPicture } from "./devices.ts";
import type { DpnSetup } from "./setup.ts";

/** The files of a Download event, from the first variables that name any. */
export function importedFiles({ kind, words, read, paths }: ArrScript): string[] {
  // The tool splits even a single path at a pipe, which a file's name may hold.
  const listed = (name: string, folder = ""): string[] =>
    paths(`${words.file}_${name}`)
      .flatMap((path) => (existsSync(resolve(folder, path)) ? path : path.split("|").map((part) => part.trim())))
      .filter(Boolean);
  const firstOf = (...names: string[]): string | undefined =>
    names.flatMap((name) => read(name) ?? read(`${words.file}_${name}`) ?? [])[0];
  const under = (folder: string | undefined): string[][] =>
    folder === undefined
      ? []
      : [listed("relativepath", folder), listed("sourcepath").map((path) => basename(path))].map((names) =>
          names.map((name) => join(folder, name)),
        );
  const choices = [
    listed("path"),
    ...under(firstOf(`${words.title}_path`, "destinationfolder", "destinationpath")),
    ...under(read(`${words.file}_sourcefolder`) ?? read("sourcefolder")),
    listed("sourcepath"),
  ];
  const files = choices.find((each) => each.length > 0);
  if (files) return files.map((file) => resolve(file));
  const advice = "run this from a custom script connection, or give INPUT_FILE and OUTPUT_FILE";
  throw new PlayfitError(
    "bad-request",
    `${kind}_${words.file}_path is not set, so the event names no file; ${advice}.`,
  );
}

const SIZE_IN_NAME = /(?<![a-z\d])(360|480|720|1080|1440|2160)p(?![a-z\d])/gi;

/** `<stem><suffix>.<extension>` beside the source. A plan may lower the size in the name further. */
export function newName(setup: DpnSetup, kind: LibraryArrKind, source: string, plan?: Plan): string {
  const { servarrOutputSuffix, servarrOutputExtension } = setup.own;
  const { dir, name, ext } = parse(source);
  const suffix = (servarrOutputSuffix || (kind === "sonarr" ? ".fixed" : "")).replace(/^(?=[^.])/, ".");
  const wanted = servarrOutputExtension || "mp4";
  const extension = /^(match[-_]input|same)$/i.test(wanted) ? ext : wanted.toLowerCase().replace(/^\.*/, ".");
  return join(dir, withLoweredSize(name, sizeLimit(setup, plan)) + suffix + extension);
}

function sizeLimit({ run }: DpnSetup, plan?: Plan): number {
  const size = plan && arrLossesOf(plan).loweredTo;
  const box =
    size && Object.values(VIDEO_PRESETS).find(({ width, height }) => size.width <= width && size.height <= height);
  return Math.min(videoCaps(run.settings).height ?? tallestPicture(run.target), box?.height ?? Infinity);
}

function withLoweredSize(stem: string, limit: number): string {
  const last = [...stem.matchAll(SIZE_IN_NAME)].at(-1);
  const step = Object.values(VIDEO_PRESETS).findLast(({ height }) => height <= limit)?.height;
  if (!last || !step || Number(last[1]) <= step) return stem;
  return `${stem.slice(0, last.index)}${step}p${stem.slice(last.index + last[0].length)}`;
}
