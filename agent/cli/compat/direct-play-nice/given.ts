import { PlayfitError } from "../../../../shared/base/errors.ts";
import type { Layer } from "../../../../shared/plan/settings/resolve.ts";
import type { Sources } from "../../../base/config/load.ts";
import { type OwnSettings, ownSchema } from "./keys.ts";

/** What one place gives: playfit's settings as a layer, and those that only direct-play-nice has. */
export type Given = { layer: Sources[number]; own: OwnSettings };

/** Unset keys are left out, so that spreading the result over a lower rank keeps that rank's values. */
export function checkedOwn(values: Record<string, unknown>, place: Layer["place"]): OwnSettings {
  const { data, error } = ownSchema.safeParse(values);
  if (data) return Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined));
  const [issue] = error.issues;
  throw new PlayfitError("usage", `${place(issue?.path.map(String) ?? [])}: ${issue?.message}`);
}
