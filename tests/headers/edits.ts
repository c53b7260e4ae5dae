import { sumBy } from "es-toolkit";
import { withEdit } from "../../shared/base/bytes/file-edit.ts";
import { editFaults } from "../../shared/media/containers/edit/edit-faults.ts";
import { editHeader } from "../../shared/media/containers/edit/edit-header.ts";
import { memorySource } from "../support/bitmaps.ts";

/** `tracks` has each track's changes under its stream index. */
export const asChanges = ({ tracks = {}, ...texts }) => ({
  ...texts,
  tracks: new Map(Object.entries(tracks).map(([index, changes]) => [Number(index), changes])),
});

/** The file after an edit that the proof accepts, and how many bytes that wrote. Nothing if it needs a rewrite. */
export async function edited(bytes, asked) {
  const [source, changes] = [memorySource(bytes), asChanges(asked)];
  const edit = await editHeader(source, changes);
  if (!edit) return undefined;
  const faults = await editFaults(source, edit, changes);
  if (faults.length > 0) throw new Error(`${faults.join(". ")}, after ${JSON.stringify(asked)}`);
  const result = Buffer.from(await withEdit(source, edit).read(0, edit.size));
  return { bytes: result, edit, written: sumBy(edit.patches, (patch) => patch.bytes.length) };
}
