import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { exists, statOf } from "../../base/files/durable.ts";
import { fingerprint } from "../../base/files/identity.ts";
import { spelledOnDisk } from "../../base/files/letter-case.ts";
import { isWithin, realPathOf } from "../../base/files/paths.ts";
import { recordPathOf, type Spot } from "../../base/files/version-record.ts";
import { versionsUnder } from "../../engine/versions/entries.ts";
import { originalOf, type VersionEntry } from "../../engine/versions/names.ts";
import { isDatedAs, recordedOriginals } from "../../engine/versions/written.ts";
import { isSurelyDeleted } from "../../library/mounts.ts";
import type { Source } from "./sources.ts";

/** A version whose original is no longer at `original`. */
export type Orphan = { entry: VersionEntry; original: string; source: Source };

/** The folder that holds all of a source's versions. */
export const topOf = ({ path, isFolder, version: { place } }: Source): string =>
  place.type === "mirror" ? place.to : isFolder ? path : dirname(path);

/** A disk that ignores letter case keeps a folder's old spelling when its original is renamed. */
const keyOf = (spot: Spot): Promise<string> => spelledOnDisk(recordPathOf(spot));

const mayExist = (path: string): Promise<boolean> => exists(path).catch(() => true);

/** The versions of films that have gone from a command's folders: each is either renamed or removed. */
export class Orphans {
  private readonly byRecord = new Map<string, Orphan>();
  private readonly bySize = new Map<number, Orphan[]>();
  private readonly claimed = new Set<Orphan>();
  /** A disk may get another number at each mount. The films that are still on it tell which. */
  private readonly renumbered = new Map<number, number>();

  async gather(source: Source): Promise<void> {
    const { path, version } = source;
    const tree = await realPathOf(path);
    for await (const entry of versionsUnder(topOf(source))) {
      const original = originalOf(entry, version.place);
      if (!original || !entry.original) continue;
      const stats = await statOf(original).catch(() => null);
      if (stats && isDatedAs(stats, entry.original)) this.renumbered.set(entry.original.disk, stats.dev);
      if (stats !== undefined) continue;
      // Another folder's versions may share the mirror.
      const isOfTree = (await recordedOriginals(entry)).some((each) => isWithin(tree, each));
      if (version.place.type === "mirror" && !isOfTree) continue;
      const orphan = { entry, original, source };
      this.byRecord.set(await keyOf(entry), orphan);
      this.bySize.set(entry.original.size, [...(this.bySize.get(entry.original.size) ?? []), orphan]);
    }
  }

  /** The one that was made of this film under another name. */
  async madeOf(film: string): Promise<Orphan | undefined> {
    const alike = this.bySize.get((await stat(film)).size)?.filter((orphan) => !this.claimed.has(orphan));
    const print = alike?.length ? await fingerprint(film) : undefined;
    return alike?.find(({ entry }) => entry.original?.fingerprint === print);
  }

  /** A film has a use for the version that lies there. */
  async claim(spot: Spot): Promise<void> {
    const orphan = this.byRecord.size > 0 && this.byRecord.get(await keyOf(spot));
    if (orphan) this.claimed.add(orphan);
  }

  /** Those that no film has claimed. A folder where another disk was is no sign that a film has gone. */
  async *unclaimed(source: Source): AsyncGenerator<Orphan> {
    for (const orphan of this.byRecord.values()) {
      const { entry, original: path } = orphan;
      if (orphan.source !== source || this.claimed.has(orphan) || !entry.original) continue;
      // Another command may have put it here, of a film that lies deeper in this folder.
      const known = source.version.place.type === "mirror" ? await recordedOriginals(entry) : [];
      if ((await Promise.all([path, ...known].map(mayExist))).includes(true)) continue;
      const disk = String(this.renumbered.get(entry.original.disk) ?? entry.original.disk);
      if (await isSurelyDeleted({ path, disk, library: source.path })) yield orphan;
    }
  }
}
