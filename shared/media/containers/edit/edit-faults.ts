import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import type { HeaderChanges } from "../header-changes.ts";

/** What an edit would harm, in words. None means that all but the fields that the changes name stays as it is. */
export async function editFaults(_source: ByteSource, _edit: FileEdit, _changes: HeaderChanges): Promise<string[]> {
  return ["The edit cannot be checked"];
}
