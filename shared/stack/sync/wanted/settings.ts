import { unknownName } from "../../../base/text/nearest.ts";
import { KIND_NAMES } from "../state.ts";
import type { SyncDraft } from "./draft.ts";

const TYPE_NAMES: Record<string, string> = { string: "text", number: "a number", boolean: "true or false" };

/** The instance's own settings say which keys this version has, and of what type. */
export function wantSettings(draft: SyncDraft, kind: "naming" | "mediaManagement"): void {
  for (const old of draft.state[kind]) {
    const values = { ...old.values };
    for (const [key, { value, at }] of Object.entries(draft.desired[kind])) {
      const now = Object.hasOwn(values, key) ? values[key] : undefined;
      if (now === undefined)
        draft.refuse(at, unknownName(`${draft.catalog.label} ${KIND_NAMES[kind]} setting`, key, Object.keys(values)));
      else if (typeof now !== typeof value)
        draft.refuse(at, `"${key}" takes ${TYPE_NAMES[typeof now]}, such as its present ${JSON.stringify(now)}.`);
      else values[key] = value;
    }
    draft.put(kind, { ...old, values });
  }
}
