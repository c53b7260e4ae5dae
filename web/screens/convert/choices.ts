import { createMemo, createRoot } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { DEFAULT_DEVICES } from "../../../shared/plan/devices/catalog/catalog.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { assertReceiversKnown } from "../../../shared/plan/devices/receivers.ts";
import { resolveTarget, type Target } from "../../../shared/plan/devices/target.ts";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { preference } from "../../base/preference.ts";
import { onPage } from "../../base/wording.ts";
import { describeBrowser, THIS_BROWSER } from "../../settings/devices/this-browser.ts";
import { usable, type Values } from "../../settings/fields.tsx";

/** `values` holds only what the user chose, as a config would. */
export type Choices = { values: Values; settings: Settings; target: Target };

const browser = describeBrowser();
export const OWN_DEVICES: Record<string, CustomDevice> = browser ? { [THIS_BROWSER]: browser } : {};

export const [devices, setDevices] = preference<string[]>(
  "devices",
  DEFAULT_DEVICES,
  (ids) => resolveTarget(ids, { custom: OWN_DEVICES }) && ids.length > 0,
);
export const [options, setOptions] = preference<Values>("options", {}, (values) => settingsFrom(usable(values)));

export const choices = createRoot(() =>
  createMemo((): Choices => {
    const custom = devices().includes(THIS_BROWSER) && { customDevices: OWN_DEVICES };
    const values = { device: devices(), ...usable(options()), ...custom };
    return {
      values,
      // One slow core does the encoding here. A faster preset costs size, not quality.
      settings: settingsFrom({ ...values, encoderPreset: "veryfast" }),
      target: resolveTarget(devices(), { custom: OWN_DEVICES }),
    };
  }),
);

/** The schema cannot know which devices there are. */
export function receiverProblem(): string | undefined {
  try {
    assertReceiversKnown(choices().settings.passthrough, { custom: OWN_DEVICES });
    return undefined;
  } catch (error) {
    if (error instanceof PlayfitError) return onPage(error);
    throw error;
  }
}
