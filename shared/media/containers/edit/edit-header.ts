import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import type { HeaderChanges } from "../header-changes.ts";

/** The few bytes that make these changes to a Matroska, WebM, MP4 or MOV file, or nothing if it must be rewritten. */
export async function editHeader(_source: ByteSource, _changes: HeaderChanges): Promise<FileEdit | undefined> {
  return undefined;
}
