import type { Stats } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import { playfitHome } from "../../base/config/home.ts";
import type { VersionPlace } from "../../base/config/versions.ts";
import { exists, statOf } from "../../base/files/durable.ts";
import { areOneFile } from "../../base/files/identity.ts";
import { shortHash } from "../../base/files/owner.ts";
import { isWithin, realPathOf } from "../../base/files/paths.ts";
import { isVersionFile } from "../../base/files/version-record.ts";

// An original's folder says nothing of its mirrors, so the home folder keeps a note of each that holds hard links. A
// note is only a reminder: without it such a link counts as a torrent's, which errs on the safe side.

type Mirror = { from: string; to: string };

const notesFolder = (): string => join(playfitHome(), "mirrors");

const realOf = async ({ from, to }: Mirror): Promise<Mirror> => ({
  from: await realPathOf(from),
  to: await realPathOf(to),
});

export async function noteMirror(place: VersionPlace): Promise<void> {
  if (place.type !== "mirror") return;
  const { from, to } = await realOf(place);
  const text = `${from}\0${to}`;
  const note = join(notesFolder(), shortHash(text));
  if (await exists(note).catch(() => true)) return;
  await mkdir(notesFolder(), { recursive: true })
    .then(() => writeFile(note, text))
    .catch(() => {});
}

async function notedMirrors(): Promise<Mirror[]> {
  const names = await readdir(notesFolder()).catch(() => []);
  const texts = await Promise.all(names.map((name) => readFile(join(notesFolder(), name), "utf8").catch(() => "")));
  return texts.map((text) => text.split("\0")).flatMap(([from, to]) => (from && to ? { from, to } : []));
}

/** Each scan asks about every film of a mirror. A link that comes or goes changes the stamp. */
const onlyOwnAt = new Map<string, string>();
const stampOf = ({ nlink, ctimeMs }: Stats): string => `${nlink} ${ctimeMs}`;

/** Whether a film has a hard link besides those in playfit's own mirrors, as one that is seeding does. */
export async function hasForeignLink(
  path: string,
  stats: Stats,
  versions: readonly { place: VersionPlace }[] = [],
): Promise<boolean> {
  if (stats.nlink <= 1 || onlyOwnAt.get(path) === stampOf(stats)) return false;
  const configured = versions.flatMap(({ place }) => (place.type === "mirror" ? realOf(place).catch(() => place) : []));
  const mirrors = [...(await notedMirrors()), ...(await Promise.all(configured))];
  if (mirrors.length === 0) return true;
  const real = join(await realPathOf(dirname(path)), basename(path));
  const links = mirrors
    .filter(({ from }) => isWithin(from, real))
    .map(({ from, to }) => join(to, relative(from, real)));
  let own = 0;
  for (const link of new Set(links)) {
    const its = await statOf(link).catch(() => undefined);
    if (its?.isFile() && areOneFile(stats, its) && (await isVersionFile(link))) own++;
  }
  if (stats.nlink > 1 + own) return true;
  onlyOwnAt.set(path, stampOf(stats));
  return false;
}
