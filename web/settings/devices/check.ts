import type { Check } from "../../../shared/api/route.ts";
import { containerName } from "../../../shared/media/containers/containers.ts";
import { describeStream } from "../../../shared/media/info/describe.ts";
import { type MediaInfo, NO_FLAGS, sampleVideo } from "../../../shared/media/info/media-info.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { resolveTarget } from "../../../shared/plan/devices/target.ts";
import { plan } from "../../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import { onPage } from "../../base/wording.ts";
import { sentence } from "../../base/words.ts";
import { isResolvedHere, withPlayers } from "../players/known.ts";

const flags = { ...NO_FLAGS, default: true };

const DEMANDING_FILM: MediaInfo = {
  container: "mkv",
  size: 20e9,
  duration: 7200,
  start: 0,
  chapters: 0,
  streams: [
    sampleVideo({
      codec: "hevc",
      profile: "main 10",
      level: 5,
      bitrate: 20e6,
      flags,
      width: 3840,
      height: 2160,
      bitDepth: 10,
      transfer: "hdr10",
    }),
    {
      index: 1,
      type: "audio",
      codec: "dts",
      channels: 6,
      layout: "5.1(side)",
      sampleRate: 48_000,
      bitrate: 1.5e6,
      flags,
    },
  ],
};

/** Whether the devices share any format, and what the choice means for a demanding film. */
export function checkDevices(ids: readonly string[], custom: Record<string, CustomDevice>): Check {
  if (ids.length === 0)
    return { ok: false, message: "No device is chosen, so no file can be fixed; choose those that you watch on." };
  const target = resolveTarget(ids.filter(isResolvedHere), withPlayers(custom));
  const { refusals, result, action } = plan(DEMANDING_FILM, target, settingsFrom({}));
  if (refusals[0]) return { ok: false, message: sentence(onPage(refusals[0])) };
  const outcome =
    action === "none"
      ? "plays as it is"
      : `would become ${result.streams.slice(0, 2).map(describeStream).join(" with ")}, in ${containerName(result.container)}`;
  return { ok: true, message: `One file can suit them all. A 4K HDR film with DTS sound ${outcome}.` };
}
