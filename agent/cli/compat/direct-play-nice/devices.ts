import { messageOf, PlayfitError } from "../../../../shared/base/errors.ts";
import { FAMILIES, GROUPS } from "../../../../shared/plan/devices/catalog/catalog.ts";
import type { Target } from "../../../../shared/plan/devices/target.ts";
import { resolveSettings, spelling } from "../../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../../shared/plan/settings/schema.ts";
import { loadTarget } from "../../../base/config/load.ts";
import type { Given } from "./keys.ts";

type Devices = {
  target: Target;
  /** Those that were named one by one, and not through a family or a group. */
  models: Target;
};

const ALL = ["chromecast", "nest", "roku", "apple_tv", "fire_tv"];

const nameIn = (id: string): string => spelling(id.replace(/@.*/, ""));
const isGroup = (id: string): boolean =>
  Object.keys({ ...FAMILIES, ...GROUPS }).some((name) => spelling(name) === nameIn(id));

/** direct-play-nice counts the Nest Hubs as Chromecasts, and its `all` is its own four families. */
function inPlayfitsTerms(id: string): string[] {
  const app = /@.*/.exec(id)?.[0] ?? "";
  const names = nameIn(id) === "all" ? ALL : nameIn(id) === "chromecast" ? ["chromecast", "nest"] : undefined;
  return names?.map((name) => name + app) ?? [id];
}

/** The devices that one place names, if it names any. A mistyped one is an error that points there. */
export async function devicesIn({ layer }: Given, settings: Settings): Promise<Devices | undefined> {
  const ids = resolveSettings([layer]).device;
  return (
    ids &&
    devicesNamed(ids, settings, layer.folder).catch((cause: unknown) => {
      throw new PlayfitError("usage", `${layer.place(["device"])}: ${messageOf(cause)}`, { cause });
    })
  );
}

export async function devicesNamed(ids: string[], settings: Settings, folder = "."): Promise<Devices> {
  const load = (device: string[]): Promise<Target> =>
    loadTarget({ ...settings, videoCodec: "auto", device: device.flatMap(inPlayfitsTerms) }, folder);
  const target = await load(ids);
  const all = ids.find((id) => nameIn(id) === "all");
  if (all) return { target: await load([all]), models: [] };
  return { target, models: await load(["any", ...ids.filter((id) => !isGroup(id))]) };
}

/** The most lines of picture that every device shows. */
export function tallestPicture(target: Target): number {
  const heights = target.map(({ video }) =>
    Math.max(...video.flatMap(({ modes = [{}] }) => modes.map(({ height = Infinity }) => height))),
  );
  return Math.min(...heights);
}
