import type { VersionJson, VersionState } from "../../../shared/api/versions.ts";
import { formatBitrate } from "../../../shared/base/text/units.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { dotted } from "../../base/words.ts";
import type { Tone } from "../../kit/tone.ts";
import { nameOfDevice } from "../players/known.ts";

export const STATES: Record<VersionState, { label: string; tone: Tone }> = {
  made: { label: "Made", tone: "good" },
  plays: { label: "Original plays", tone: "accent" },
  wanted: { label: "Missing", tone: "warning" },
  failed: { label: "Failed", tone: "danger" },
  "left-out": { label: "Left out", tone: "neutral" },
};

export const placeOf = (folder: string | null): string => (folder ? `in ${folder}` : "beside each film");

/** Who it is for, and where it lies. */
export function aboutVersion(
  { devices, maxTotalBitrate, path }: Pick<VersionJson, "devices" | "maxTotalBitrate" | "path">,
  custom: Record<string, CustomDevice>,
): string {
  const names = devices.map((each) => nameOfDevice(each, custom));
  return dotted(
    names.length > 0 && `For ${new Intl.ListFormat("en").format(names)}`,
    maxTotalBitrate && `up to ${formatBitrate(maxTotalBitrate)}`,
    placeOf(path),
  );
}
