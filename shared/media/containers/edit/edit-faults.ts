import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import { buffered } from "../buffered-source.ts";
import type { HeaderChanges } from "../header-changes.ts";
import { looksLikeMp4 } from "../mp4.ts";
import { UnusualFile } from "../unusual.ts";
import { matroskaFaults } from "./matroska-proof.ts";
import { mp4Faults } from "./mp4-proof.ts";

// The proof reads the file as it is and as it would be, and compares the two. It uses nothing that the editor worked out.

const SMALL_READ = 4096;

/** What an edit would harm, in words. None means that all but the fields that the changes name stays as it is. */
export async function editFaults(file: ByteSource, edit: FileEdit, changes: HeaderChanges): Promise<string[]> {
  if (!isWellFormed(edit, file.size)) return ["The edit's parts overlap, or do not fit the file's length"];
  const source = buffered(file, SMALL_READ);
  try {
    return await (looksLikeMp4(await source.read(0, 8)) ? mp4Faults : matroskaFaults)(source, edit, changes);
  } catch (error) {
    if (error instanceof UnusualFile) return [error.message];
    throw error;
  }
}

function isWellFormed({ patches, size }: FileEdit, oldSize: number): boolean {
  let end = 0;
  for (const { offset, bytes } of patches.toSorted((a, b) => a.offset - b.offset)) {
    if (!Number.isInteger(offset) || offset < end || offset > Math.max(end, oldSize)) return false;
    end = offset + bytes.length;
  }
  return size === Math.max(end, oldSize);
}
