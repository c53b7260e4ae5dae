import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { type Damage, PART_MISSING, type Packets } from "../../containers/packet.ts";
import { MOST_PICTURES } from "./limits.ts";
import { Epoch } from "./pgs-epoch.ts";
import type { Picture } from "./picture.ts";
import type { Display, Displays } from "./timeline.ts";

const SEGMENT = { palette: 0x14, object: 0x15, composition: 0x16, window: 0x17, end: 0x80 } as const;
const EPOCH_START = 0x80;
const CROPPED = 0x80;
const FORCED = 0x40;

export const isSegmentType = (type: number): boolean =>
  (type >= SEGMENT.palette && type <= SEGMENT.window) || type === SEGMENT.end;

type Area = { x: number; y: number; width: number; height: number };
type Placement = { objectId: number; x: number; y: number; forced: boolean; crop?: Area };
type Composition = {
  start: number;
  /** A container's duration, which counts only for a last cue that nothing clears. */
  duration?: number;
  screen: Display["screen"];
  paletteId: number;
  /** Missing if the list cannot be read. */
  placements?: Placement[];
  /** The objects that this display set has sent. */
  sent: Set<number>;
};

/** Decodes Blu-ray subtitles. A packet holds any number of whole segments. */
export async function* pgsDisplays(packets: Packets): Displays {
  let epoch = new Epoch();
  let pending: Composition | undefined;
  let last: Composition | undefined;
  // Set once a loss is reported, so that the rest of the same display set is not counted again.
  let reported = false;

  function* finish(): Generator<Display | Damage> {
    if (!pending) return;
    const display = displayOf(pending, epoch);
    reported = "damaged" in display;
    last = pending;
    pending = undefined;
    yield display;
  }

  function* lose(damage: Damage): Generator<Display | Damage> {
    // The lost bytes may have replaced an object, whose older picture must not be shown in its place.
    for (const { objectId } of pending?.placements ?? []) if (!pending?.sent.has(objectId)) epoch.forget(objectId);
    if (pending) return yield* finish();
    if (!reported || damage.start !== undefined) yield damage;
    reported = true;
  }

  for await (const packet of packets) {
    if ("damaged" in packet) {
      yield* lose(packet);
      continue;
    }
    const { data, time } = packet;
    for (let at = 0; at < data.length; ) {
      const type = data[at] as number;
      const end = at + 3 + bigEndian(data, at + 1, 2);
      if (end > data.length || !isSegmentType(type)) {
        yield* lose({ damaged: PART_MISSING, start: at === 0 ? time : undefined });
        break;
      }
      const body = data.subarray(at + 3, end);
      at = end;
      if (type === SEGMENT.composition) {
        yield* finish();
        if (bigEndian(body, 7, 1) & EPOCH_START) epoch = new Epoch();
        pending = { ...compositionIn(body), start: time, duration: packet.duration };
      } else if (type === SEGMENT.palette) {
        epoch.definePalette(body, ((pending ?? last)?.screen.height ?? 1080) > 576);
      } else if (type === SEGMENT.object) {
        const id = epoch.defineObject(body);
        if (pending) pending.sent.add(id);
        else if (!reported) yield* lose({ damaged: "the start of the subtitle is missing", start: time });
      } else if (type === SEGMENT.end) {
        yield* finish();
      }
    }
  }
  if (pending) yield* lose({ damaged: "the end of the subtitle is missing" });
  if (last?.duration) yield { start: last.start + last.duration, screen: last.screen, pictures: [] };
}

function compositionIn(body: Uint8Array): Omit<Composition, "start"> {
  const word = (at: number): number => bigEndian(body, at, 2);
  const count = bigEndian(body, 10, 1);
  const placements: Placement[] = [];
  let at = 11;
  while (placements.length < Math.min(count, MOST_PICTURES) && at + 8 <= body.length) {
    const flags = bigEndian(body, at + 3, 1);
    const isCropped = flags & CROPPED && at + 16 <= body.length;
    const crop = isCropped
      ? { x: word(at + 8), y: word(at + 10), width: word(at + 12), height: word(at + 14) }
      : undefined;
    placements.push({ objectId: word(at), x: word(at + 4), y: word(at + 6), forced: (flags & FORCED) !== 0, crop });
    at += crop ? 16 : 8;
  }
  return {
    screen: { width: word(0), height: word(2) },
    paletteId: bigEndian(body, 9, 1),
    placements: body.length >= 11 && placements.length === count ? placements : undefined,
    sent: new Set(),
  };
}

function displayOf({ start, screen, paletteId, placements }: Composition, epoch: Epoch): Display | Damage {
  if (!placements) return { damaged: "the subtitle's list of pictures cannot be read", start };
  const palette = epoch.palettes.get(paletteId);
  const pictures: Picture[] = [];
  for (const { objectId, x, y, forced, crop } of placements) {
    const object = epoch.objects.get(objectId);
    if (!object?.width || !object.height) return { damaged: "the subtitle's picture is missing or incomplete", start };
    if (!palette) return { damaged: "the subtitle's palette is missing", start };
    const cropX = crop?.x ?? 0;
    const cropY = crop?.y ?? 0;
    const width = Math.min(crop?.width ?? Infinity, object.width - cropX);
    const height = Math.min(crop?.height ?? Infinity, object.height - cropY);
    if (width <= 0 || height <= 0) continue;
    pictures.push({ x, y, width, height, forced, palette, pixels: { format: "pgs", ...object, cropX, cropY } });
  }
  return { start, screen, pictures };
}
