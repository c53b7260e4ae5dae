import { createSignal } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { sweepFolder } from "./work-folders.ts";

// What only Chromium has, and the DOM's types leave out.
declare const showDirectoryPicker: (options: { id: string; mode: "readwrite" }) => Promise<FileSystemDirectoryHandle>;

/** A tab has about 2 GB. */
export const LARGEST_IN_MEMORY = 1e9;

/** A browser gives a page over plain HTTP neither storage for files nor a folder. */
export const REACHES_DISK = isSecureContext;
export const CAN_PICK_FOLDER = typeof showDirectoryPicker === "function";

export const tooLargeForMemory = (largest: number): string =>
  `Over plain HTTP a browser cannot write to the disk, so it takes films of up to ${formatBytes(largest)}. There is no limit if you open this page over HTTPS, or as localhost.`;

/** While there is one, results go there, and not into the browser's storage. */
export const [pickedFolder, setPickedFolder] = createSignal<FileSystemDirectoryHandle>();

/** A job has found the browser's storage full. */
export const [ranOutOfRoom, setRanOutOfRoom] = createSignal(false);

/** It is a folder and not a file, because the dialog for saving empties the file at once, even if that is the source. */
export async function pickFolder(): Promise<void> {
  const folder = await showDirectoryPicker({ id: "results", mode: "readwrite" }).catch((error: Error) => {
    if (error.name !== "AbortError") throw error;
  });
  if (!folder) return;
  setPickedFolder(folder);
  await sweepFolder(folder);
}

export function noRoomError(bytes: number): PlayfitError {
  const step = CAN_PICK_FOLDER ? "choose a folder for it" : "press Allow more storage";
  return new PlayfitError(
    "disk-full",
    `The browser's storage has no room for ${formatBytes(bytes)}, as in a private window or on a small disk; ${step}, or delete saved results under App.`,
  );
}
