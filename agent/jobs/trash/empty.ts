import { sumBy } from "es-toolkit";
import type { Emptied, Emptying } from "../../../shared/api/trash.ts";
import { inTerminal, type Message, msg } from "../../../shared/base/text/message.ts";
import { changeInWords } from "../../../shared/convert/trash/change.ts";
import { explain } from "../../base/files/explain.ts";
import { deleteOriginal } from "../../engine/trash/originals.ts";
import { isEdit } from "../../engine/trash/record.ts";
import type { Listed } from "../../engine/trash/survey.ts";
import { idOf } from "./view.ts";

const REASONS = {
  changed: msg`It ${changeInWords(false)}; bring it back with an undo, or delete it by itself${inTerminal(" with --include-changed")}.`,
  unmended: msg`It ${changeInWords(true)}; then delete its old header by itself${inTerminal(" with --include-changed")}.`,
  busy: msg`A program has it open for writing, or playfit is working on its film; try again once that has ended.`,
};

/** Deletes the originals for good, or without `apply` says what it would do. One that fails does not stop the rest. */
export async function emptyOriginals(
  originals: readonly Listed[],
  { apply, includeChanged }: Pick<Emptying, "apply" | "includeChanged">,
): Promise<Emptied> {
  const whyKept = async ({ entry, isChanged }: Listed): Promise<Message | null> => {
    if (isChanged && !includeChanged) return isEdit(entry) ? REASONS.unmended : REASONS.changed;
    if (!apply) return null;
    return deleteOriginal(entry, "emptied", { evenIfChanged: includeChanged }).then(
      (outcome) => (outcome === "deleted" ? null : REASONS[outcome]),
      (error: unknown) => msg`${explain(error)}`,
    );
  };
  const items: Emptied["items"] = [];
  for (const original of originals) {
    const { path, bytes, expiresAt, isChanged } = original;
    const reason = await whyKept(original);
    const changed = isChanged || reason === REASONS.changed;
    const status = reason ? "kept" : apply ? "deleted" : "planned";
    items.push({ id: idOf(original), path, bytes, expiresAt: changed ? null : expiresAt, changed, status, reason });
  }
  return { items, total: items.length, bytes: sumBy(items, ({ bytes, reason }) => (reason ? 0 : bytes)) };
}
