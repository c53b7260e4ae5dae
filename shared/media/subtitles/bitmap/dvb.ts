import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { type Damage, PART_MISSING, type Packets } from "../../containers/packet.ts";
import { DvbPage } from "./dvb-page.ts";
import type { Display, Displays } from "./timeline.ts";

const SEGMENT = { page: 0x10, region: 0x11, colours: 0x12, object: 0x13, display: 0x14, end: 0x80 } as const;
const SYNC = 0x0f;
const END_MARKER = 0xff;
/** A transport stream puts this and a stream id before the segments; Matroska does not. */
const DATA_IDENTIFIER = 0x20;

/** Decodes DVB subtitles (ETSI EN 300 743). With `pageIds`, the segments of other pages are passed over. */
export async function* dvbDisplays(packets: Packets, pageIds?: number[]): Displays {
  const page = new DvbPage();
  let pending: { start: number; duration?: number; fault?: string } | undefined;
  let last: typeof pending;

  function* finish(): Generator<Display | Damage> {
    if (!pending) return;
    const { start, fault } = pending;
    last = pending;
    pending = undefined;
    const end = page.timeout ? start + page.timeout : undefined;
    yield fault ? { damaged: fault, start } : { start, end, screen: page.screen, pictures: page.pictures() };
  }

  for await (const packet of packets) {
    // Not every stream marks the end of a display set, but all its packets have the same time.
    if (("damaged" in packet ? packet.start : packet.time) !== pending?.start) yield* finish();
    if ("damaged" in packet) {
      if (pending) pending.fault = packet.damaged;
      else yield packet;
      continue;
    }
    const { data, time, duration } = packet;
    for (let at = data[0] === DATA_IDENTIFIER ? 2 : 0; at < data.length && data[at] !== END_MARKER; ) {
      const end = at + 6 + bigEndian(data, at + 4, 2);
      if (data[at] !== SYNC || end > data.length) {
        // Stray bytes after a finished display set cost nothing.
        if (pending || last?.start !== time) pending = { start: time, fault: PART_MISSING };
        break;
      }
      const type = data[at + 1];
      const pageId = bigEndian(data, at + 2, 2);
      const body = data.subarray(at + 6, end);
      at = end;
      if (pageIds && !pageIds.includes(pageId)) continue;
      if (type === SEGMENT.display) page.defineDisplay(body);
      else if (type === SEGMENT.region) page.defineRegion(body);
      else if (type === SEGMENT.colours) page.defineColours(body);
      else if (type === SEGMENT.end) yield* finish();
      else if (type === SEGMENT.page) {
        page.compose(body);
        pending = { start: time, duration };
      } else if (type === SEGMENT.object) {
        pending ??= { start: time, duration };
        if (!page.drawObject(body)) pending.fault = "the subtitle's picture is incomplete, or not coded as pixels";
      }
    }
  }
  yield* finish();
  if (last?.duration) yield { start: last.start + last.duration, screen: page.screen, pictures: [] };
}
