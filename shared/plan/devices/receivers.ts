import { PlayfitError } from "../../base/errors.ts";
import { flag, msg } from "../../base/text/message.ts";
import { FAMILIES, GROUPS } from "./catalog/catalog.ts";
import type { Device } from "./device.ts";
import { type DeviceLibrary, deviceSpelling, resolveTarget } from "./target.ts";

// An item of the `passthrough` setting is a codec, for every device, or DEVICE:CODEC.

function partsOf(item: string): { name?: string; codec: string } {
  const colon = item.lastIndexOf(":");
  return colon < 0 ? { codec: item } : { name: item.slice(0, colon), codec: item.slice(colon + 1) };
}

/** A receiver is wired to the box, so the player app does not count. */
export const modelIdOf = (id: string): string => id.replace(/@[a-z]+$/i, "");

function isNamed({ id, model }: Pick<Device, "id" | "model">, name: string): boolean {
  if (model && isNamed(model, name)) return true;
  const [own, wanted] = [id, name].map((each) => deviceSpelling(modelIdOf(each)));
  const [, members = []] =
    Object.entries({ ...FAMILIES, ...GROUPS }).find(([key]) => deviceSpelling(key) === wanted) ?? [];
  return own === wanted || members.some((member) => deviceSpelling(member.id) === own);
}

/** The codecs that this device's receiver or TV decodes. */
export function receivedBy(device: Device, passthrough: readonly string[]): string[] {
  const items = passthrough.map(partsOf).filter(({ name }) => name === undefined || isNamed(device, name));
  return [...(device.passthrough ?? []), ...items.map(({ codec }) => codec)];
}

/** A device that exists but is not chosen is fine: one config can serve several libraries. */
export function assertReceiversKnown(passthrough: readonly string[], library: DeviceLibrary): void {
  for (const { name } of passthrough.map(partsOf)) {
    try {
      if (name !== undefined) resolveTarget([name], library);
    } catch (cause) {
      if (!(cause instanceof PlayfitError)) throw cause;
      throw new PlayfitError("usage", msg`${flag("passthrough")}: ${cause}`, { cause });
    }
  }
}
