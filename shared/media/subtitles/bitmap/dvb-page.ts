import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { type Clut, DEFAULT_CLUT, type Depth, updatedClut } from "./dvb-colours.ts";
import { type Canvas, drawField } from "./dvb-pixels.ts";
import { checkCueBytes, checkPictureSize, MOST_PICTURES } from "./limits.ts";
import type { Picture } from "./picture.ts";

type Place = { id: number; x: number; y: number };
type Region = Canvas & { clutId: number; objects: Place[]; isDrawn: boolean };

const DEPTHS: Record<number, Depth | undefined> = { 1: 2, 2: 4, 3: 8 };
const MODE_CHANGE = 2;
const MOST_OBJECTS = 256;

/** What a DVB decoder remembers: regions that objects are drawn into, their colours, and which of them are shown. */
export class DvbPage {
  screen = { width: 720, height: 576 };
  /** Seconds after which the page disappears by itself. */
  timeout = 0;
  private origin = { x: 0, y: 0 };
  private shown: Place[] = [];
  private readonly regions = new Map<number, Region>();
  private readonly cluts = new Map<number, Clut>();

  defineDisplay(body: Uint8Array): void {
    if (body.length < 5) return;
    this.screen = { width: bigEndian(body, 1, 2) + 1, height: bigEndian(body, 3, 2) + 1 };
    const hasWindow = bigEndian(body, 0, 1) & 8;
    this.origin = hasWindow ? { x: bigEndian(body, 5, 2), y: bigEndian(body, 9, 2) } : { x: 0, y: 0 };
  }

  compose(body: Uint8Array): void {
    this.timeout = bigEndian(body, 0, 1);
    if (((bigEndian(body, 1, 1) >> 2) & 3) === MODE_CHANGE) {
      this.regions.clear();
      this.cluts.clear();
    }
    this.shown = [];
    for (let at = 2; at + 6 <= body.length && this.shown.length < MOST_PICTURES; at += 6) {
      const id = bigEndian(body, at, 1);
      if (this.shown.some((place) => place.id === id)) continue;
      this.shown.push({ id, x: bigEndian(body, at + 2, 2), y: bigEndian(body, at + 4, 2) });
    }
  }

  defineRegion(body: Uint8Array): void {
    if (body.length < 10) return;
    const [id = 0, flags = 0, , , , , depths = 0, clutId = 0, fill8 = 0, fills = 0] = body;
    const width = bigEndian(body, 2, 2);
    const height = bigEndian(body, 4, 2);
    checkPictureSize(width, height);
    const depth = DEPTHS[(depths >> 2) & 7] ?? 4;
    const before = this.regions.get(id);
    const kept = before?.width === width && before.height === height && !(flags & 8) ? before : undefined;
    this.regions.delete(id);
    checkCueBytes([...this.regions.values()].reduce((sum, { pixels }) => sum + pixels.length, width * height));
    const background = { 2: (fills >> 2) & 3, 4: fills >> 4, 8: fill8 }[depth];
    const pixels = kept?.pixels ?? new Uint8Array(width * height).fill(background);

    const objects: Place[] = [];
    for (let at = 10; at + 6 <= body.length && objects.length < MOST_OBJECTS; ) {
      const across = bigEndian(body, at + 2, 2);
      objects.push({ id: bigEndian(body, at, 2), x: across & 0xfff, y: bigEndian(body, at + 4, 2) & 0xfff });
      // Objects made of characters also state two colours.
      at += across >> 14 === 1 || across >> 14 === 2 ? 8 : 6;
    }
    this.regions.set(id, { width, height, depth, pixels, clutId, objects, isDrawn: kept?.isDrawn ?? false });
  }

  defineColours(body: Uint8Array): void {
    const id = bigEndian(body, 0, 1);
    this.cluts.set(id, updatedClut(this.cluts.get(id) ?? DEFAULT_CLUT, body));
  }

  /** Tells whether the object could be drawn: it is whole, and coded as pixels. */
  drawObject(body: Uint8Array): boolean {
    const id = bigEndian(body, 0, 2);
    const flags = bigEndian(body, 2, 1);
    const topEnd = 7 + bigEndian(body, 3, 2);
    const bottomEnd = topEnd + bigEndian(body, 5, 2);
    if ((flags >> 2) & 3 || bottomEnd > body.length) return false;
    const top = body.subarray(7, topEnd);
    // Without a bottom field, each line of the top one is shown twice.
    const fields = [top, bottomEnd > topEnd ? body.subarray(topEnd, bottomEnd) : top];
    const uses = [...this.regions.values()].flatMap((region) =>
      region.objects.filter((object) => object.id === id).map((place) => ({ region, place })),
    );
    for (const { region, place } of uses.slice(0, MOST_PICTURES)) {
      for (const [line, data] of fields.entries()) drawField(region, data, place.x, place.y + line, (flags & 2) !== 0);
      region.isDrawn = true;
    }
    return true;
  }

  /** The shown regions that have something in them. */
  pictures(): Picture[] {
    return this.shown.flatMap(({ id, x, y }): Picture[] => {
      const region = this.regions.get(id);
      if (!region?.isDrawn || region.pixels.every((index) => index === region.pixels[0])) return [];
      const { width, height } = region;
      const palette = (this.cluts.get(region.clutId) ?? DEFAULT_CLUT)[region.depth];
      const pixels = { format: "indexed", data: region.pixels.slice(), width, height, cropX: 0, cropY: 0 } as const;
      return [{ x: x + this.origin.x, y: y + this.origin.y, width, height, forced: false, palette, pixels }];
    });
  }
}
