import { readdir, readFile } from "node:fs/promises";
import { basename, dirname, join, parse } from "node:path";
import { attempt } from "es-toolkit";
import * as z from "zod";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { foldedName } from "./letter-case.ts";
import { shortHash } from "./owner.ts";
import { hiddenFolder } from "./workspace.ts";

// What playfit wrote for a version is listed beside it, in `.playfit/versions`, so it needs no database and moves with
// its folder. A record is named after the version's stem, which its film and its sidecars share.

const FORMAT = 1;

/** A part of a name in the record's own folder. A record cannot point outside it. */
const namePart = z
  .string()
  .regex(/^(?!\.\.?$)[^/\0]*$/)
  .refine((text) => process.platform !== "win32" || !text.includes("\\"));
const dated = { size: z.number(), modifiedMs: z.number() };

const fileSchema = z.object({
  /** What follows the stem in its name. */
  ending: namePart,
  /** A sidecar was made with the film. A companion is a copy of a file beside the original. */
  role: z.enum(["film", "sidecar", "companion"]),
  ...dated,
  inode: z.number(),
  fingerprint: z.string(),
  /** How the film stands for an original that plays as it is. */
  link: z.enum(["hard", "symbolic", "copy"]).optional(),
  target: z.string().optional(),
  copyOf: z.object({ ending: namePart, ...dated }).optional(),
});

const originSchema = z.object({
  name: namePart,
  /** With links resolved, and as seen from the version's folder. One of the two outlasts most changes of mount. */
  folder: z.string(),
  relativeFolder: z.string(),
  /** Tells a folder that was emptied from one whose disk is not mounted. */
  disk: z.number(),
  ...dated,
  fingerprint: z.string(),
});

const madeSchema = z.object({
  version: z.string(),
  /** Empty for the files that belong to a whole folder, which have no original. */
  stem: namePart,
  label: z.string().optional(),
  /** How many folders lie between it and the top of its mirror. */
  depth: z.int().nonnegative(),
  original: originSchema.optional(),
  settingsKey: z.string().optional(),
  /** The release that planned it, and a key of only what the user chose. */
  plannedBy: z.object({ release: z.string(), choices: z.string() }).optional(),
  recipe: z.object({ shape: z.array(z.string()), rates: z.array(z.number()), caps: z.string() }).optional(),
  /** The subtitles that were beside it when it was planned. */
  takenSidecars: z.array(z.string()).optional(),
  /** The film is the last. */
  files: z.array(fileSchema),
});

const recordSchema = z.object({
  format: z.literal(FORMAT),
  made: madeSchema.optional(),
  /** What is about to take the place of `made`. It has, once all its files are there. */
  next: madeSchema.optional(),
  /** The files of `made` are on their way here. The folder is relative to the record's. */
  movingFrom: z.object({ folder: z.string(), stem: namePart }).optional(),
});

export type WrittenFile = z.output<typeof fileSchema>;
export type Origin = z.output<typeof originSchema>;
export type Made = z.output<typeof madeSchema>;
export type VersionRecord = Omit<z.output<typeof recordSchema>, "format">;

/** Where a version lies: all its files are named by the stem and an ending. */
export type Spot = { folder: string; stem: string };

export const recordsFolder = (folder: string): string => join(hiddenFolder(folder), "versions");
const recordName = (stem: string): string => `${shortHash(foldedName(stem))}.json`;
export const recordPathOf = ({ folder, stem }: Spot): string => join(recordsFolder(folder), recordName(stem));

export const recordText = (record: VersionRecord): string => JSON.stringify({ format: FORMAT, ...record }, null, 2);

const unlessMissing = (error: unknown): undefined => {
  if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
  throw error;
};

export async function recordNames(folder: string): Promise<string[]> {
  const names = (await readdir(recordsFolder(folder)).catch(unlessMissing)) ?? [];
  return names.filter((name) => name.endsWith(".json"));
}

/** Throws for a record that is damaged or from a later release, so that its files are left alone. */
export async function readRecord(path: string): Promise<VersionRecord | undefined> {
  const text = await readFile(path, "utf8").catch(unlessMissing);
  if (text === undefined) return undefined;
  const [, json] = attempt((): { format?: number } => JSON.parse(text));
  const { data } = recordSchema.safeParse(json);
  // One that lists another stem's files could have an original taken for its version.
  const isOwn = (made?: Made): boolean => !made || recordName(made.stem) === basename(path);
  if (data && isOwn(data.made) && isOwn(data.next)) return data;
  const problem =
    (json?.format ?? 0) > FORMAT
      ? "was written by a newer playfit; upgrade this one"
      : "is damaged; delete it and the version's files, to have them made again";
  throw new PlayfitError("refused", `The record of a version, "${path}", ${problem}.`);
}

/** By its name alone: a version that someone has edited is still no original. */
export async function isVersionFile(path: string): Promise<boolean> {
  const name = foldedName(basename(path));
  const lists = ({ stem, files }: Made): boolean => files.some(({ ending }) => foldedName(stem + ending) === name);
  return readRecord(recordPathOf({ folder: dirname(path), stem: parse(path).name })).then(
    (record) => [record?.made, record?.next].some((made) => made && lists(made)),
    (error: unknown) => hasCode(error, "refused"),
  );
}

/** Those of a folder's videos that are versions. */
export async function versionsAmong(folder: string, names: readonly string[]): Promise<Set<string>> {
  const records = new Set(await recordNames(folder).catch(() => []));
  const versions = new Set<string>();
  for (const name of records.size > 0 ? names : []) {
    if (records.has(recordName(parse(name).name)) && (await isVersionFile(join(folder, name)))) versions.add(name);
  }
  return versions;
}

export async function assertOriginal(path: string): Promise<void> {
  if (!(await isVersionFile(path))) return;
  throw new PlayfitError(
    "refused",
    `"${path}" is a version that playfit made of another film; name its original instead.`,
  );
}
