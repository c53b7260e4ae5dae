import { delay, retry } from "es-toolkit";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import { preference } from "../../base/preference.ts";

// Each job on disk has a folder, and its tab holds the Web Lock of that name. Whoever gets the lock next removes the
// folder, so nothing depends on a tab that is closed or crashes.

export type WorkFolder = {
  handle: FileSystemDirectoryHandle;
  /** Keeps the folder for that long, even if this tab is closed. */
  keepFor(ms: number): void;
  release(): Promise<void>;
};

const FOLDER_NAME = /^\.playfit-(\w{8})-(\d+)-\w{8}$/;
const KEPT_UNTIL = "kept-until-";

const randomTag = (): string => crypto.randomUUID().slice(0, 8);
const [browserTag, setBrowserTag] = preference("browser-tag", "", (tag) => /^\w{8}$/.test(tag));

/** There is none over plain HTTP, nor in some private windows. */
export const privateRoot = async (): Promise<FileSystemDirectoryHandle | undefined> =>
  navigator.storage?.getDirectory?.().catch(() => undefined);

async function namesIn(folder: FileSystemDirectoryHandle): Promise<string[]> {
  const names: string[] = [];
  for await (const name of folder.keys()) names.push(name);
  return names;
}

const workIn = async (parent: FileSystemDirectoryHandle): Promise<string[]> =>
  (await namesIn(parent)).filter((name) => FOLDER_NAME.test(name));

async function keptUntil(folder: FileSystemDirectoryHandle): Promise<number> {
  const marks = (await namesIn(folder)).filter((name) => name.startsWith(KEPT_UNTIL));
  return Math.max(0, ...marks.map((name) => Number(name.slice(KEPT_UNTIL.length))));
}

/** Waits for the folder's tab to let go of it. What cannot be removed now is left to the next sweep. */
async function removeWhenFree(parent: FileSystemDirectoryHandle, name: string): Promise<void> {
  const remove = async (): Promise<void> => {
    const wait = (await keptUntil(await parent.getDirectoryHandle(name))) - Date.now();
    if (wait > 0) return void setTimeout(() => removeWhenFree(parent, name), wait);
    // The files of a tab that has just gone stay open for a moment.
    await retry(() => parent.removeEntry(name, { recursive: true }), { retries: 10, delay: 500 });
  };
  await navigator.locks.request(name, remove).catch(() => {});
}

export async function createWorkFolder(parent: FileSystemDirectoryHandle): Promise<WorkFolder> {
  if (!browserTag()) setBrowserTag(randomTag());
  const name = `.playfit-${browserTag()}-${Date.now()}-${randomTag()}`;
  const unlock = await new Promise<() => void>((locked, failed) => {
    navigator.locks.request(name, () => new Promise<void>((done) => locked(done))).catch(failed);
  });
  const handle = await parent.getDirectoryHandle(name, { create: true }).catch((error: unknown) => {
    unlock();
    throw error;
  });
  const marks: Promise<unknown>[] = [];
  // The browser may or may not carry this out for a page that is going.
  const leave = ({ persisted }: PageTransitionEvent): void => {
    if (!persisted && marks.length === 0) parent.removeEntry(name, { recursive: true }).catch(() => {});
  };
  addEventListener("pagehide", leave);
  return {
    handle,
    keepFor(ms) {
      // With no room for the mark, the lock is held instead.
      marks.push(
        handle.getFileHandle(KEPT_UNTIL + Math.ceil(Date.now() + ms), { create: true }).catch(() => delay(ms)),
      );
    },
    async release() {
      await Promise.all(marks);
      removeEventListener("pagehide", leave);
      unlock();
      await removeWhenFree(parent, name);
    },
  };
}

/** Removes what closed tabs left in the browser's storage. */
export async function sweepStorage(): Promise<void> {
  const root = await privateRoot();
  if (root) for (const name of await workIn(root)) void removeWhenFree(root, name);
}

/** Another browser may be at work in the same folder, and its locks cannot be seen from here, so it gets a day. */
export async function sweepFolder(folder: FileSystemDirectoryHandle): Promise<void> {
  for (const name of await workIn(folder)) {
    const [, tag, started] = FOLDER_NAME.exec(name) ?? [];
    if (tag === browserTag() || Date.now() - Number(started) > DAY_MS) void removeWhenFree(folder, name);
  }
}

/** One job's files in the browser's storage. They are in use while a tab works on them or offers them. */
export type StoredWork = { name: string; started: number; bytes: number; isInUse: boolean; keptUntil: number };

export async function storedWork(): Promise<StoredWork[]> {
  const root = await privateRoot();
  if (!root) return [];
  const { held = [] } = await navigator.locks.query();
  const describe = async (name: string): Promise<StoredWork> => {
    const folder = await root.getDirectoryHandle(name);
    const sizeOf = async (file: string): Promise<number> => (await (await folder.getFileHandle(file)).getFile()).size;
    const sizes = await Promise.all((await namesIn(folder)).map((file) => sizeOf(file).catch(() => 0)));
    return {
      name,
      started: Number(FOLDER_NAME.exec(name)?.[2]),
      bytes: sizes.reduce((sum, size) => sum + size, 0),
      isInUse: held.some((lock) => lock.name === name),
      keptUntil: await keptUntil(folder),
    };
  };
  // One may be removed while it is looked at.
  return (await Promise.all((await workIn(root)).map((name) => describe(name).catch(() => [])))).flat();
}

/** Does not wait for its download to end. */
export async function removeStored({ name }: StoredWork): Promise<void> {
  await (await privateRoot())?.removeEntry(name, { recursive: true });
}
