import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { uniq } from "es-toolkit";
import * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { folderOf, nameOf } from "../../../shared/base/paths/names.ts";
import { isAbsolute, joinLike, namesUnder } from "../../../shared/base/paths/path-map.ts";
import type { ArrInstance } from "../../../shared/plan/settings/services.ts";
import type { LibraryArrKind } from "../../../shared/stack/arr/records.ts";
import { playfitHome } from "../../base/config/home.ts";
import { writeDurably } from "../../base/files/durable.ts";
import type { LibraryArr } from "../arr/arr-api.ts";
import { readList, readTitles } from "../arr/read-lists.ts";
import { BACKGROUND, INTERACTIVE } from "../services/request.ts";

// What each Arr last said of its folders is a file, so that a command can read it without the database. Every path in it
// is as the Arr spells it, so that it still holds after a change of the path map.

const FORMAT = 1;

const foldersSchema = z.object({
  kind: z.enum(["sonarr", "radarr"]),
  /** Each root folder, with the names of the titles' folders in it. */
  roots: z.array(z.object({ path: z.string(), titles: z.array(z.string()) })),
  /** The titles' folders that lie in no root folder. */
  strays: z.array(z.string()),
});
const storedSchema = z.object({ version: z.number(), arrs: z.record(z.string(), z.unknown()) });

export type ArrFolders = z.output<typeof foldersSchema>;

const storedFile = (): string => join(playfitHome(), "arr-folders.json");

/** An Arr that can be asked goes by its address, since its name may be given to another. */
const keyOf = ({ url }: Pick<ArrInstance, "url">): string => `url ${url}`;
const webhookKey = (kind: LibraryArrKind): string => `webhook ${kind}`;

async function readStored(): Promise<Record<string, unknown>> {
  const stored = await readFile(storedFile(), "utf8")
    .then((text) => storedSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
  if (!stored || stored.version <= FORMAT) return stored?.arrs ?? {};
  throw new PlayfitError("usage", `"${storedFile()}" is from a newer playfit; upgrade playfit, or delete the file.`);
}

let saving = Promise.resolve();
let writes = 0;

/** Grows whenever this process stores something new. */
export const storedEdition = (): number => writes;

function store(key: string, change: (old?: ArrFolders) => ArrFolders): Promise<void> {
  const write = async (): Promise<void> => {
    const arrs = await readStored();
    const folders = change(foldersSchema.safeParse(arrs[key]).data);
    if (JSON.stringify(folders) === JSON.stringify(arrs[key])) return;
    await writeDurably(storedFile(), JSON.stringify({ version: FORMAT, arrs: { ...arrs, [key]: folders } }));
    writes++;
  };
  // It only stands in for an answer, so a home that cannot be written stops nothing.
  saving = saving.then(write).catch(() => {});
  return saving;
}

const stored = async (key: string): Promise<ArrFolders | undefined> =>
  foldersSchema.safeParse((await readStored())[key]).data;

export const lastKnownFolders = (arr: LibraryArr): Promise<ArrFolders | undefined> => stored(keyOf(arr));

/** Those that the webhooks of any Sonarr, or any Radarr, that cannot be asked have named. They are spelled as here. */
export const reportedFolders = (kind: LibraryArrKind): Promise<ArrFolders | undefined> => stored(webhookKey(kind));

/** Asks the Arr. With `known`, its long list of titles is read again only if its root folders have changed. */
export async function readFolders(arr: LibraryArr, known?: ArrFolders): Promise<ArrFolders> {
  const rows = await readList<{ path?: string | null }>(arr, "rootfolder", INTERACTIVE);
  const paths = rows.flatMap(({ path }) => (path ? joinLike(path) : []));
  if (known && paths.join("\0") === known.roots.map(({ path }) => path).join("\0")) return known;

  const titles = (await readTitles(arr, { ...BACKGROUND, retries: 0 })).flatMap(({ path }) => path || []);
  const folders = {
    kind: arr.kind,
    roots: paths.map((path) => ({ path, titles: titles.flatMap((title) => namesUnder(path, title)?.at(-1) ?? []) })),
    strays: titles.filter((title) => !paths.some((path) => namesUnder(path, title))),
  };
  await store(keyOf(arr), () => folders);
  return folders;
}

/** A webhook names a title's folder, and the one above it is taken for a root folder. */
export function noteTitleFolder(kind: LibraryArrKind, folder: string): Promise<void> {
  const root = folderOf(folder);
  if (!isAbsolute(root) || !nameOf(folder)) return Promise.resolve();
  return store(webhookKey(kind), (old) => {
    const paths = uniq([...(old?.roots ?? []).map(({ path }) => path), root]);
    return { kind, roots: paths.map((path) => ({ path, titles: [] })), strays: [] };
  });
}
