/** Turns the number in a bitstream into the level as people write it. */
export function levelOf(codec: string, coded: number | undefined): number | undefined {
  if (coded === undefined || coded < 0) return undefined;
  if (codec === "av1") return coded === 31 ? undefined : 2 + (coded >> 2) + (coded & 3) / 10;
  if (coded === 0) return undefined;
  if (codec === "h264") return coded / 10;
  return codec === "hevc" ? Math.round(coded / 3) / 10 : undefined;
}

export type EncodedCodec = "h264" | "hevc";

export type LevelLimits = { level: number; pixels: number; pixelsPerSecond: number; bitrate: number };

const row = (level: number, pixels: number, pixelsPerSecond: number, megabits: number): LevelLimits => ({
  level,
  pixels,
  pixelsPerSecond,
  bitrate: megabits * 1e6,
});
const MACROBLOCK = 256;

// Table A-1 of H.264 and tables A.8 and A.9 of H.265 (Main tier). Lower levels would only starve a small picture.
const LEVELS: Record<EncodedCodec, LevelLimits[]> = {
  h264: [
    row(3, 1620 * MACROBLOCK, 40_500 * MACROBLOCK, 10),
    row(3.1, 3600 * MACROBLOCK, 108_000 * MACROBLOCK, 14),
    row(3.2, 5120 * MACROBLOCK, 216_000 * MACROBLOCK, 20),
    row(4, 8192 * MACROBLOCK, 245_760 * MACROBLOCK, 20),
    row(4.1, 8192 * MACROBLOCK, 245_760 * MACROBLOCK, 50),
    row(4.2, 8704 * MACROBLOCK, 522_240 * MACROBLOCK, 50),
    row(5, 22_080 * MACROBLOCK, 589_824 * MACROBLOCK, 135),
    row(5.1, 36_864 * MACROBLOCK, 983_040 * MACROBLOCK, 240),
    row(5.2, 36_864 * MACROBLOCK, 2_073_600 * MACROBLOCK, 240),
    row(6.2, 139_264 * MACROBLOCK, 16_711_680 * MACROBLOCK, 800),
  ],
  hevc: [
    row(3.1, 983_040, 33_177_600, 10),
    row(4, 2_228_224, 66_846_720, 12),
    row(4.1, 2_228_224, 133_693_440, 20),
    row(5, 8_912_896, 267_386_880, 25),
    row(5.1, 8_912_896, 534_773_760, 40),
    row(5.2, 8_912_896, 1_069_547_520, 60),
    row(6.2, 35_651_584, 4_278_190_080, 240),
  ],
};

/** The levels that hold such a picture, from the lowest, which suits the most players. */
export function levelsFor(codec: EncodedCodec, width: number, height: number, frameRate: number): LevelLimits[] {
  const padded = (side: number): number => Math.ceil(side / 16) * 16;
  const pixels = padded(width) * padded(height);
  const longest = Math.max(padded(width), padded(height));
  return LEVELS[codec].filter(
    (limits) =>
      pixels <= limits.pixels && pixels * frameRate <= limits.pixelsPerSecond && longest ** 2 <= 8 * limits.pixels,
  );
}
