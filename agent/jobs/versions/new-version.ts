import { stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pick } from "es-toolkit";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import type { Target } from "../../../shared/plan/devices/target.ts";
import { labelFault } from "../../../shared/plan/settings/version-names.ts";
import type { AgentConfig, Library } from "../../base/config/agent-config.ts";
import { mirrorOf } from "../../base/config/versions.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { realPathOf } from "../../base/files/paths.ts";
import { checkPlace } from "../../integrations/versions/safe-place.ts";
import { libraryOf } from "../../library/locate.ts";

/** The library's settings that may be why its film was refused. */
const CAPS = [
  "passthrough",
  "videoQuality",
  "videoCodec",
  "maxVideoBitrate",
  "maxTotalBitrate",
  "audioQuality",
  "maxAudioBitrate",
] as const;
const MIRRORS = "playfit-versions";

/** `table` is what the settings get. */
export type NewVersion = { name: string; folder?: string; table: Record<string, unknown> };

/** A version for these devices, for someone who has set none up: beside the film if that is safe, else in a mirror. */
export async function newVersion(
  config: AgentConfig,
  library: Library,
  film: string,
  devices: Target,
): Promise<NewVersion> {
  const name = freeName(config, devices);
  const table = {
    device: devices.length > 0 ? devices.map(({ id }) => id) : ["any"],
    libraries: [library.root],
    ...pick(library.settings, [...CAPS]),
  };
  const beside = await checkPlace(config.arrs, { place: { type: "beside", label: name } }, film);
  if (beside.status === "safe") return { name, table };

  const root = await realPathOf(library.root);
  const folder = join(dirname(root), MIRRORS, name);
  const [own, above] = await Promise.all([stat(root), stat(dirname(root))]);
  // Above a mount point lies the system's disk, or a container's, which is lost with it.
  const isUsable = own.dev === above.dev && !libraryOf(config.libraries, folder);
  if (isUsable && (await checkPlace(config.arrs, { place: mirrorOf(library.root, folder) }, film)).status === "safe") {
    return { name, folder, table: { ...table, path: folder } };
  }
  throw new PlayfitError(
    "conflict",
    msg`A version needs a folder that you choose, so add one in the settings. ${beside}`,
  );
}

function freeName({ settings }: AgentConfig, [first, ...others]: Target): string {
  const own =
    first && others.length === 0
      ? first.name
          .replace(/[^\p{L}\p{N}]+/gu, " ")
          .slice(0, 40)
          .trim()
      : "";
  const stem = labelFault(own) ? "Compatible" : own;
  const taken = Object.entries(settings.versions).flatMap(([name, { label = name }]) => [name, label].map(foldedName));
  let name = stem;
  for (let number = 2; taken.includes(foldedName(name)); number++) name = `${stem} (${number})`;
  return name;
}
