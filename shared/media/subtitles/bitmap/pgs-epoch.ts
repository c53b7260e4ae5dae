import { joinBytes } from "../../../base/bytes/build.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { checkCueBytes, checkPictureSize } from "./limits.ts";
import { emptyPalette, rgbOf, setColour } from "./palette.ts";

export type PgsObject = { width: number; height: number; data: Uint8Array };

type Unfinished = { width: number; height: number; missing: number; parts: Uint8Array[] };

const FIRST_PART = 0x80;
// Charged for each part kept, so that many empty ones also reach the limit.
const OVERHEAD = 128;

/** The objects and palettes that a PGS track has defined, which later display sets may show again. */
export class Epoch {
  readonly palettes = new Map<number, Uint8Array>();
  readonly objects = new Map<number, PgsObject>();
  private readonly unfinished = new Map<number, Unfinished>();
  private readonly charges = new Map<number, number>();
  private bytes = 0;

  /** An update lists only the entries that change. */
  definePalette(body: Uint8Array, highDefinition: boolean): void {
    const id = body[0] ?? 0;
    const palette = this.palettes.get(id)?.slice() ?? emptyPalette();
    for (let at = 2; at + 5 <= body.length; at += 5) {
      const colour = rgbOf(body[at + 1] as number, body[at + 2] as number, body[at + 3] as number, highDefinition);
      setColour(palette, body[at] as number, colour, body[at + 4] as number);
    }
    this.palettes.set(id, palette);
  }

  /** Takes one segment of an object, and gives the object's id. */
  defineObject(body: Uint8Array): number {
    const id = bigEndian(body, 0, 2);
    const isFirst = (bigEndian(body, 3, 1) & FIRST_PART) !== 0;
    if (isFirst) {
      const width = bigEndian(body, 7, 2);
      const height = bigEndian(body, 9, 2);
      checkPictureSize(width, height);
      this.forget(id);
      // The stated length includes the four bytes of width and height.
      this.unfinished.set(id, { width, height, missing: bigEndian(body, 4, 3) - 4, parts: [] });
    }
    const object = this.unfinished.get(id);
    if (!object) {
      this.forget(id);
      return id;
    }
    const part = new Uint8Array(body.subarray(isFirst ? 11 : 4));
    object.parts.push(part);
    object.missing -= part.length;
    this.charges.set(id, (this.charges.get(id) ?? 0) + part.length + OVERHEAD);
    this.bytes += part.length + OVERHEAD;
    checkCueBytes(this.bytes);
    if (object.missing <= 0) {
      this.unfinished.delete(id);
      const data = object.parts.length === 1 ? part : joinBytes(object.parts);
      if (data.length > 0) this.objects.set(id, { width: object.width, height: object.height, data });
    }
    return id;
  }

  forget(id: number): void {
    this.objects.delete(id);
    this.unfinished.delete(id);
    this.bytes -= this.charges.get(id) ?? 0;
    this.charges.delete(id);
  }
}
