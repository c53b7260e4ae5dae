import type { Sourced } from "../model.ts";
import { newIdAmong, withName } from "../state.ts";
import type { SyncDraft } from "./draft.ts";

/** Gives its id. The Arr keeps labels in lower case. */
export function wantTag(draft: SyncDraft, { value, at }: Sourced<string>): number {
  const { app, major, label } = draft.catalog;
  const name = value.trim().toLowerCase();
  const old = withName(draft.state.tags, name);
  const plain = name.replace(/[^a-z\d-]+/g, "-");
  if (!name) draft.refuse(at, "The tag is empty. Remove it.");
  else if (!old && app === "radarr" && major >= 6 && plain !== name)
    draft.refuse(
      at,
      `A tag in ${label} has only letters, digits and dashes, unlike "${value}". Did you mean "${plain}"?`,
    );
  const tag = old ?? { id: newIdAmong(draft.state.tags), name };
  draft.manage("tags", tag);
  return tag.id;
}
