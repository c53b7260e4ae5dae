import { join } from "node:path";
import type { ByteSource } from "../../../shared/base/bytes/byte-source.ts";
import { type FileEdit, withEdit } from "../../../shared/base/bytes/file-edit.ts";
import { headerChangesOf } from "../../../shared/convert/pipeline/header-changes.ts";
import type { OutputFiles } from "../../../shared/convert/pipeline/produce.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Unverified } from "../../../shared/convert/pipeline/unverified.ts";
import { type EditTask, verifyEdit } from "../../../shared/convert/verify/edit.ts";
import { editHeader } from "../../../shared/media/containers/edit/edit-header.ts";
import { tryEditedClone } from "../../base/files/clone.ts";
import { fingerprintOf } from "../../base/files/identity.ts";
import { hidesLinks, whyNotWritable } from "../../base/files/writable.ts";
import { withEditedView } from "../ffmpeg/edited-view.ts";
import type { Run } from "./plan-file.ts";
import type { Scratch } from "./scratch.ts";

/** The film must be written anew after all. Nothing has been changed. */
export class EditDeclined extends Error {}

/** `to` is the result's path. */
export type EditOrder = Pick<EditTask, "input" | "plan" | "problemsOf"> & { to: string };

export const mayEditInPlace = async ({ settings }: Run, { input, to }: EditOrder): Promise<boolean> =>
  settings.editInPlace && to === input && !(await whyNotWritable(input));

/** Carries out a header-only plan. The output is a clone that has the edit, or the film itself, which has not yet. */
export async function makeEdit(run: Run, order: EditOrder, scratch: Scratch): Promise<Unverified<OutputFiles>> {
  const { input, plan } = order;
  const edit = await run.files.read(input, async (source) => {
    const made = await editHeader(source, headerChangesOf(plan));
    return made && (await wouldBeNoticed(source, made)) ? made : undefined;
  });
  if (!edit) throw new EditDeclined();
  const { output, edited = output, tools = run } = await staged(run, order, edit, scratch);
  return {
    async verify() {
      run.onProgress?.({ phase: "verify" });
      const task = { ...run, ...tools, ...order, workPath: scratch.workPath };
      return { madeBy: "header-edit", output, edit, sidecars: [], warnings: await verifyEdit(task, edit, edited) };
    },
  };
}

/** Versions go by a film's fingerprint. An edit may miss its samples, in one of the few files that cannot grow. */
const wouldBeNoticed = async (film: ByteSource, edit: FileEdit): Promise<boolean> =>
  edit.patches.length === 0 ||
  edit.size !== film.size ||
  (await fingerprintOf(film)) !== (await fingerprintOf(withEdit(film, edit)));

/** Where the output is still to be edited, `tools` see at `edited` how it will be. */
type Staged = { output: string; edited?: string; tools?: Tools };

async function staged(run: Run, order: EditOrder, edit: FileEdit, { workspace, workPath }: Scratch): Promise<Staged> {
  const { input, to } = order;
  if (edit.patches.length === 0 && to === input) return { output: input };
  const clone = join(workspace.path, "clone.part");
  if (await tryEditedClone(input, clone, edit)) return { output: clone };
  if (!(await mayEditInPlace(run, order)) || (await hidesLinks(workspace.path))) throw new EditDeclined();
  const edited = workPath("edited.list");
  return { output: input, edited, tools: await withEditedView(run, input, edit, edited) };
}
