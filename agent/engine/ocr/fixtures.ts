import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { PNG } from "pngjs";
import * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { BitmapCue } from "../../../shared/media/subtitles/bitmap/picture.ts";
import { readSettingsFile } from "../../base/config/text-file.ts";

const expectationSchema = z.object({
  expected_text: z.string(),
  language: z.string().default("eng"),
  min_similarity: z
    .number()
    .default(0)
    .transform((value) => Math.min(Math.max(value, 0), 1)),
});

export type Fixture = z.output<typeof expectationSchema> & { name: string; cue: BitmapCue };

const MOST_PIXELS = 4096 * 4096;

/** Each `name.png` that has a `name.json`, by name. */
export async function loadFixtures(folder: string): Promise<Fixture[]> {
  const files = (await readdir(folder)).sort();
  const fixtures: Fixture[] = [];
  for (const file of files.filter((each) => /\.png$/i.test(each))) {
    const name = file.slice(0, -4);
    if (!files.includes(`${name}.json`)) continue;
    try {
      const expectation = expectationSchema.parse(JSON.parse(await readSettingsFile(join(folder, `${name}.json`))));
      fixtures.push({ name, ...expectation, cue: cueOf(await readFile(join(folder, file))) });
    } catch (cause) {
      throw new PlayfitError(
        "unreadable",
        `The fixture "${name}" cannot be read; it needs a PNG, and JSON with "expected_text".`,
        { cause },
      );
    }
  }
  if (fixtures.length === 0) {
    throw new PlayfitError("not-found", `"${folder}" has no fixtures; put pairs of NAME.png and NAME.json in it.`);
  }
  return fixtures;
}

/** As a subtitle picture with 32 shades at each of 8 opacities. */
function cueOf(file: Buffer): BitmapCue {
  if (file.readUInt32BE(16) * file.readUInt32BE(20) > MOST_PIXELS) throw new Error("too large");
  const { width, height, data: rgba } = PNG.sync.read(file);
  const data = Uint8Array.from({ length: width * height }, (_, at) => {
    const [red = 0, green = 0, blue = 0, alpha = 0] = rgba.subarray(at * 4, at * 4 + 4);
    return (alpha & 0xe0) | (Math.round(0.299 * red + 0.587 * green + 0.114 * blue) >> 3);
  });
  const palette = Uint8Array.from({ length: 1024 }, (_, at) =>
    at % 4 === 3 ? ((at >> 7) * 255) / 7 : (((at >> 2) & 31) * 255) / 31,
  );
  const pixels = { format: "indexed" as const, data, width, height, cropX: 0, cropY: 0 };
  const picture = { x: 0, y: 0, width, height, forced: false, palette, pixels };
  return { start: 0, end: 1, screen: { width, height }, pictures: [picture] };
}
