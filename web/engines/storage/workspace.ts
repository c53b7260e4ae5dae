import { sumBy } from "es-toolkit";
import { hasCode } from "../../../shared/base/errors.ts";
import { extensionOf } from "../../../shared/base/paths/names.ts";
import { asPlayfitError } from "../../base/explain.ts";
import { revoke, type SavableFile } from "../../base/object-url.ts";
import { BlobFiles } from "../ffmpeg/blob-files.ts";
import { failureIn, folderStore, type NamedBlob, placeInFolder } from "./folder-store.ts";
import { privateStore } from "./private-store.ts";
import { LARGEST_IN_MEMORY, noRoomError, pickedFolder, setRanOutOfRoom } from "./room.ts";
import { inMemory } from "./store.ts";
import { createWorkFolder, privateRoot, type WorkFolder } from "./work-folders.ts";

/** Each verified work file, and the name that it is to have. */
export type Results = { results: { path: string; name: string }[] };

type Job<Made> = {
  /** The room that it needs. */
  bytes: number;
  signal: AbortSignal;
  work(files: BlobFiles): Promise<Made & Results>;
  /** Hears how much of the results has been put into a picked folder. */
  onSaving(fraction: number): void;
};

/** Results that stay until `release`. */
type Offered = { files: SavableFile[]; release(): void };

/** A page is not told when a download ends, so its file is kept for as long as a slow disk would take. */
const DOWNLOAD = { startMs: 60_000, bytesAMs: 5000 };

/** Runs a job with its files on disk where it can. After a failure or a cancel, none of them is left. */
export async function inWorkspace<Made>(job: Job<Made>): Promise<Made & Offered> {
  const picked = pickedFolder();
  if (picked) return inFolder(job, picked);
  const stored = await inPrivateStorage(job);
  if (stored) return stored;
  if (job.bytes > LARGEST_IN_MEMORY) throw noRoomError(job.bytes);
  const { made, blobs } = await run(job, new BlobFiles(inMemory));
  const files = blobs.map(offer);
  return { ...made, files, release: () => revoke(files) };
}

async function run<Made>(job: Job<Made>, files: BlobFiles): Promise<{ made: Made; blobs: NamedBlob[] }> {
  const made = await job.work(files);
  await files.keepOnly(made.results.map(({ path }) => path));
  return { made, blobs: made.results.map(({ path, name }) => ({ name, blob: files.get(path) })) };
}

function offer({ name, blob }: NamedBlob): SavableFile {
  const type = /^m(p4|4v)$/.test(extensionOf(name)) ? "video/mp4" : "application/octet-stream";
  return { name, size: blob.size, url: URL.createObjectURL(new Blob([blob], { type })) };
}

/** Gives nothing, and does no work, where there is no such storage or too little. */
async function inPrivateStorage<Made>(job: Job<Made>): Promise<(Made & Offered) | undefined> {
  const root = await privateRoot();
  const folder = root && (await createWorkFolder(root).catch(() => undefined));
  if (!folder) return undefined;
  const store = privateStore(folder.handle);
  let offered: (Made & Offered) | undefined;
  try {
    if (!(await store.hasRoom(Math.ceil(job.bytes)).catch(() => false))) return undefined;
    const { made, blobs } = await run(job, new BlobFiles(store));
    offered = { ...made, ...keptForDownloads(blobs.map(offer), folder) };
    return offered;
  } catch (error) {
    if (hasCode(asPlayfitError(error), "disk-full")) setRanOutOfRoom(true);
    throw error;
  } finally {
    store.stop();
    if (!offered) await folder.release();
  }
}

function keptForDownloads(files: SavableFile[], folder: WorkFolder): Offered {
  const released = new AbortController();
  const keep = ({ target }: Event): void => {
    const control = target instanceof Element ? target.closest("a, video") : null;
    const address = control?.getAttribute("href") ?? control?.getAttribute("src");
    if (!files.some(({ url }) => url === address)) return;
    folder.keepFor(DOWNLOAD.startMs + sumBy(files, ({ size }) => size) / DOWNLOAD.bytesAMs);
  };
  // The menu of a link or of the preview can save the file too.
  for (const type of ["click", "auxclick", "contextmenu"]) {
    document.addEventListener(type, keep, { capture: true, signal: released.signal });
  }
  return {
    files,
    release() {
      released.abort();
      revoke(files);
      void folder.release();
    },
  };
}

async function inFolder<Made>(job: Job<Made>, picked: FileSystemDirectoryHandle): Promise<Made & Offered> {
  const folder = await createWorkFolder(picked).catch(failureIn(picked));
  try {
    const { made, blobs } = await run(job, new BlobFiles(folderStore(picked, folder.handle)));
    const size = sumBy(blobs, ({ blob }) => blob.size);
    let copied = 0;
    const placed = await placeInFolder({ picked, work: folder.handle }, blobs, (bytes) => {
      job.signal.throwIfAborted();
      copied += bytes;
      job.onSaving(copied / size);
    });
    const files = placed.map((file) => ({ ...offer(file), folder: picked.name }));
    return { ...made, files, release: () => revoke(files) };
  } finally {
    await folder.release();
  }
}
