import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { exists } from "../../base/files/durable.ts";
import { fingerprint } from "../../base/files/identity.ts";
import { isWithin, realPathOf } from "../../base/files/paths.ts";
import { recordPathOf, type Spot } from "../../base/files/version-record.ts";
import { versionsUnder } from "../../engine/versions/entries.ts";
import { originalOf, type VersionEntry } from "../../engine/versions/names.ts";
import { recordedOriginals } from "../../engine/versions/written.ts";
import { presenceOf } from "../../library/mounts.ts";
import type { Source } from "./sources.ts";

/** A version whose original is no longer at `original`. */
export type Orphan = { entry: VersionEntry; original: string; source: Source };

/** The folder that holds all of a source's versions. */
export const topOf = ({ path, isFolder, version: { place } }: Source): string =>
  place.type === "mirror" ? place.to : isFolder ? path : dirname(path);

/** The versions of films that have gone from a command's folders: each is either renamed or removed. */
export class Orphans {
  private readonly byRecord = new Map<string, Orphan>();
  private readonly bySize = new Map<number, Orphan[]>();

  async gather(source: Source): Promise<void> {
    const { path, version } = source;
    const tree = await realPathOf(path);
    for await (const entry of versionsUnder(topOf(source))) {
      const original = originalOf(entry, version.place);
      if (!original || !entry.original || (await exists(original).catch(() => true))) continue;
      // Another folder's versions may share the mirror.
      const isOfTree = (await recordedOriginals(entry)).some((each) => isWithin(tree, each));
      if (version.place.type === "mirror" && !isOfTree) continue;
      const orphan = { entry, original, source };
      this.byRecord.set(recordPathOf(entry), orphan);
      this.bySize.set(entry.original.size, [...(this.bySize.get(entry.original.size) ?? []), orphan]);
    }
  }

  /** The one that was made of this film under another name. */
  async madeOf(film: string): Promise<Orphan | undefined> {
    const alike = this.bySize.get((await stat(film)).size)?.filter(({ entry }) => this.has(entry));
    const print = alike?.length ? await fingerprint(film) : undefined;
    return alike?.find(({ entry }) => entry.original?.fingerprint === print);
  }

  /** A film has a use for the version that lies there. */
  claim(spot: Spot): void {
    this.byRecord.delete(recordPathOf(spot));
  }

  /** Those that no film has claimed. An empty folder where another disk was is no sign that a film has gone. */
  async *unclaimed(source: Source): AsyncGenerator<Orphan> {
    for (const orphan of this.byRecord.values()) {
      const { entry, original: path } = orphan;
      if (orphan.source !== source || (await exists(path).catch(() => true))) continue;
      if ((await presenceOf({ path, disk: `${entry.original?.disk}`, library: source.path })) === "deleted")
        yield orphan;
    }
  }

  private has(spot: Spot): boolean {
    return this.byRecord.has(recordPathOf(spot));
  }
}
