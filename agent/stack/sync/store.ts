import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { compact } from "es-toolkit";
import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import type { Ledger } from "../../../shared/stack/sync/ledger.ts";
import type { Snapshot } from "../../../shared/stack/sync/snapshot.ts";
import { playfitHome } from "../../base/config/home.ts";
import { writeDurably } from "../../base/files/durable.ts";
import { shortHash } from "../../base/files/owner.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { takeLock } from "../lock.ts";
import { plainUrl } from "./destination.ts";

const VERSION = 1;
const SNAPSHOTS_KEPT = 100;
const SNAPSHOT_FILE = /^snapshot-.*\.json$/;

const root = (): string => join(playfitHome(), "sync", "instances");

async function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: unknown) => {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return [];
    throw error;
  });
}

async function readStored<Content extends { version: number }>(path: string): Promise<Content | undefined> {
  let content: Content;
  try {
    content = JSON.parse(await readFile(path, "utf8"));
  } catch (cause) {
    if (hasCode(cause, "ENOENT")) return undefined;
    throw new PlayfitError(
      "unreadable",
      `"${path}" cannot be read (${messageOf(cause)}); restore it or move it away.`,
      { cause },
    );
  }
  if (content?.version === VERSION) return content;
  throw new PlayfitError(
    "unreadable",
    `"${path}" is not from this version of playfit or an earlier one; update playfit.`,
  );
}

/** What playfit remembers of one Arr, in a folder of plain files. It holds no key. */
export class SyncStore {
  static of(url: string): SyncStore {
    return new SyncStore(join(root(), shortHash(plainUrl(url))));
  }

  static async all(): Promise<SyncStore[]> {
    return (await namesIn(root())).map((name) => new SyncStore(join(root(), name)));
  }

  private constructor(private readonly folder: string) {}

  lock(label: string): Promise<Workspace> {
    return takeLock(this.folder, "sync", `Another playfit run is syncing ${label}`);
  }

  async ledger(): Promise<Ledger> {
    return (await readStored<{ version: number; entries: Ledger }>(join(this.folder, "ledger.json")))?.entries ?? [];
  }

  saveLedger(entries: Ledger): Promise<void> {
    return writeDurably(join(this.folder, "ledger.json"), JSON.stringify({ version: VERSION, entries }));
  }

  /** The latest first. */
  async snapshots(): Promise<Snapshot[]> {
    const snapshots: (Snapshot | undefined)[] = [];
    for (const name of await this.snapshotFiles()) snapshots.push(await readStored<Snapshot>(join(this.folder, name)));
    return compact(snapshots).sort((a, b) => b.time.localeCompare(a.time));
  }

  saveSnapshot(snapshot: Snapshot): Promise<void> {
    return writeDurably(this.pathOf(snapshot), JSON.stringify(snapshot));
  }

  dropSnapshot(snapshot: Snapshot): Promise<void> {
    return rm(this.pathOf(snapshot), { force: true });
  }

  /** The first is kept for good: it is the instance as it was before playfit. */
  async dropOldSnapshots(): Promise<void> {
    for (const name of (await this.snapshotFiles()).slice(1, -SNAPSHOTS_KEPT)) await rm(join(this.folder, name));
  }

  private async snapshotFiles(): Promise<string[]> {
    return (await namesIn(this.folder)).filter((name) => SNAPSHOT_FILE.test(name)).sort();
  }

  private pathOf({ id }: Snapshot): string {
    return join(this.folder, `snapshot-${id}.json`);
  }
}
