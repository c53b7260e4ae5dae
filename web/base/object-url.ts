import { onCleanup } from "solid-js";

/** An address for the blob, which lasts as long as the component or the computation that asks for it. */
export function downloadable(blob: Blob): string {
  const url = URL.createObjectURL(blob);
  onCleanup(() => URL.revokeObjectURL(url));
  return url;
}

const LONGEST_SAVE_MS = 60_000;

/** For a file that is made only when it is asked for. */
export function saveText(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LONGEST_SAVE_MS);
}

/** One with a `folder` has been saved there already. */
export type SavableFile = { name: string; size: number; url: string; folder?: string };

export function revoke(files: SavableFile[]): void {
  for (const { url } of files) URL.revokeObjectURL(url);
}
