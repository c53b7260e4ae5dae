import { readdir, rename } from "node:fs/promises";
import { join, parse } from "node:path";
import { exists, flushFolder } from "../../base/files/durable.ts";
import { isVideoName } from "../../base/files/walk.ts";

/** Subtitles, sound tracks, details and pictures, which players pair with a film by its stem. */
const COMPANION = /\.(srt|ass|ssa|vtt|smi|sami|sub|idx|sup|mks|mka|aac|e?ac3|dts|nfo|edl|jpe?g|png|webp)$/i;
const ARTWORK = /^-(thumb|poster|fanart|banner|landscape|clearlogo)\./i;

/** What follows the film's stem in the name of one of its companions. */
export function endingOf(name: string, film: string): string | undefined {
  const stem = parse(film).name;
  const ending = name.slice(stem.length);
  const isPaired = name.startsWith(stem) && (ending.startsWith(".") || ARTWORK.test(ending));
  return isPaired && COMPANION.test(ending) ? ending : undefined;
}

/** The name that a companion of the film `from` has beside the film `to`. */
export function companionName(name: string, from: string, to: string): string | undefined {
  const ending = endingOf(name, from);
  return ending && parse(to).name + ending;
}

/**
 * Renames the companions of a film that has left its name. One stays if its new name is taken, or if it pairs at least
 * as well with a film that is still there. It can be cut short and run again.
 */
export async function carryCompanions(folder: string, from: string, to: string): Promise<void> {
  const stem = parse(from).name;
  if (stem === parse(to).name) return;
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  const rivals = names.filter((name) => isVideoName(name) && parse(name).name.length >= stem.length);
  for (const name of names) {
    const renamed = companionName(name, from, to);
    if (!renamed || rivals.some((film) => endingOf(name, film))) continue;
    // A link and an unlink could be parted by a crash. A name that is too long must not cost the swap.
    const isTaken = await exists(join(folder, renamed)).catch(() => true);
    if (!isTaken) await rename(join(folder, name), join(folder, renamed)).catch(() => {});
  }
  await flushFolder(folder);
}
