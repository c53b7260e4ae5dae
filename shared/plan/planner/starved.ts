import type { Container } from "../../media/containers/containers.ts";
import type { EncodedCodec } from "../../media/info/levels.ts";
import type { Device } from "../devices/device.ts";
import { learnedBitrateCap } from "../devices/learned.ts";
import { perTarget } from "../devices/per-target.ts";
import { entriesFor, entriesIn } from "../devices/support.ts";
import { videoCaps } from "../settings/caps.ts";
import type { Attempt, StreamPlan } from "./plan.ts";

/** A cap under this share of what a picture needs is seen. */
export const STARVED_BELOW = 0.8;

/** A device without the codec allows no bitrate at all, which spares trying every size in it. */
const cappedDevices = perTarget((target, codec: EncodedCodec, container: Container) =>
  target.flatMap((device) => {
    const entries = entriesIn(device, entriesFor(device.video, codec), container);
    const video =
      entries.length > 0
        ? Math.min(learnedBitrateCap(device, codec), ...entries.map(({ bitrate }) => bitrate ?? Infinity))
        : 0;
    const total = device.maxTotalBitrate ?? Infinity;
    return Math.min(video, total) < Infinity ? { id: device.id, video, total } : [];
  }),
);

/** What a device leaves for the picture, in bits a second. */
export type DeviceCap = { id: string; bitrate: number };

export function deviceCaps({ target, container }: Attempt, codec: EncodedCodec, soundBitrate: number): DeviceCap[] {
  return cappedDevices(target, codec, container).map(({ id, video, total }) => ({
    id,
    bitrate: Math.min(video, total - soundBitrate),
  }));
}

/** The ids of those whose cap is clearly too low. What the user's own cap takes away is no device's doing. */
export function starvedBy({ policy }: Attempt, caps: readonly DeviceCap[], needed: number): string[] | undefined {
  const least = Math.min(needed, videoCaps(policy).bitrate ?? Infinity) * STARVED_BELOW;
  const ids = caps.filter(({ bitrate }) => bitrate < least).map(({ id }) => id);
  return ids.length > 0 ? ids : undefined;
}

/** The chosen devices whose own cap holds this encode clearly below what its source needs at full quality. */
export function starvingDevices({ target }: Pick<Attempt, "target">, { encoding }: StreamPlan): Device[] {
  return target.filter(({ id }) => encoding?.starvedBy?.includes(id));
}
