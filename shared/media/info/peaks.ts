import { clamp, sumBy } from "es-toolkit";
import { remembered } from "../../base/text/remember.ts";
import { type MediaInfo, type Peaks, streamsOfType } from "./media-info.ts";

/** A player's buffer evens out anything shorter. */
export const PEAK_SECONDS = 10;
const SLOTS_A_SECOND = 10;

/** A film that is shorter than the window is judged by its average. Under a second, one key frame would look like a high rate. */
export const peakWindow = ({ duration }: MediaInfo): number => clamp(duration ?? PEAK_SECONDS, 1, PEAK_SECONDS);

/** Fonts are fetched once, and are no part of the stream. */
export const attachedBytes = ({ streams }: MediaInfo): number =>
  sumBy(streamsOfType(streams, "attachment"), ({ size = 0 }) => size);

/** Bytes by tenth of a second. */
type Slots = Map<number, number>;

/** The window takes in both of its end slots, so it is never shorter than any true one. */
function busiestBytes(slots: Slots): number {
  const ordered = [...slots].sort(([a], [b]) => a - b);
  let [most, held, oldest] = [0, 0, 0];
  for (const [slot, bytes] of ordered) {
    held += bytes;
    for (let old = ordered[oldest]; old && slot - old[0] > PEAK_SECONDS * SLOTS_A_SECOND; old = ordered[++oldest]) {
      held -= old[1];
    }
    most = Math.max(most, held);
  }
  return most;
}

export type PeakMeter = { add(packet: { stream: number; time: number; size: number }): void; peaks(): Peaks };

/** Takes every packet of the file, in any order. */
export function peakMeter(media: MediaInfo): PeakMeter {
  const all: Slots = new Map();
  const byStream = new Map<number, Slots>();
  let payload = 0;
  const rateOf = (bytes: number): number => Math.ceil((bytes * 8) / peakWindow(media));
  return {
    add({ stream, time, size }) {
      const slot = Math.floor(time * SLOTS_A_SECOND);
      for (const slots of [all, remembered(byStream, stream, (): Slots => new Map())]) {
        slots.set(slot, (slots.get(slot) ?? 0) + size);
      }
      payload += size;
    },
    peaks() {
      // A transport stream's headers grow with what they carry. All else that a container adds is spread evenly.
      const packing = media.container === "ts" ? 188 / 184 : media.container === "m2ts" ? 192 / 184 : 1;
      const rest = Math.max(media.size - attachedBytes(media) - payload * packing, 0);
      const seconds = media.duration ?? all.size / SLOTS_A_SECOND;
      return {
        total: rateOf(busiestBytes(all) * packing + rest * Math.min(PEAK_SECONDS / seconds, 1)),
        streams: Object.fromEntries([...byStream].map(([index, slots]) => [index, rateOf(busiestBytes(slots))])),
      };
    },
  };
}
