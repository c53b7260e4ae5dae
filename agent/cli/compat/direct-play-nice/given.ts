import type { Layer } from "../../../../shared/plan/settings/resolve.ts";
import type { Sources } from "../../../base/config/load.ts";
import { parsedAs } from "../../options.ts";
import { type OwnSettings, ownSchema } from "./keys.ts";

/** What one place gives: playfit's settings as a layer, and those that only direct-play-nice has. */
export type Given = { layer: Sources[number]; own: OwnSettings };

/** Unset keys are left out, so that spreading the result over a lower rank keeps that rank's values. */
export function checkedOwn(values: Record<string, unknown>, place: Layer["place"]): OwnSettings {
  return Object.fromEntries(
    Object.entries(parsedAs(ownSchema, values, place)).filter(([, value]) => value !== undefined),
  );
}
