import type * as z from "zod";
import { choice, list, parsedBy } from "./values.ts";

const CODECS = ["ac3", "eac3", "dts", "truehd"] as const;

const codec = choice("codec", [...CODECS, "all", "none"], { ac3: ["ac-3"], eac3: ["e-ac-3"] });

const spelledOut = (names: readonly string[]): string[] =>
  CODECS.filter((each) => names.includes(each) || names.includes("all"));

/** What one receiver decodes. */
export const receiverCodecs: z.ZodType<string[]> = list(codec).transform(spelledOut);

const item = parsedBy((value) => {
  const colon = value.lastIndexOf(":");
  const device = value.slice(0, Math.max(colon, 0)).trim();
  if (colon >= 0 && !device) throw new Error(`"${value}" names no device. Write it like shield:all or shield:ac3+dts.`);
  const names = value
    .slice(colon + 1)
    .split("+")
    .map((name) => {
      const { data, error } = codec.safeParse(name);
      if (data) return data;
      throw new Error(`${error?.issues[0]?.message} For one device, write it like shield:all or shield:ac3+dts.`);
    });
  return spelledOut(names).map((name) => (device ? `${device}:${name}` : name));
});

/** Gives the codecs that count for every device, then a DEVICE:CODEC for each that counts for one. */
export const passthrough = list(item).transform((items): string[] => [
  ...new Set([...spelledOut(items.flat()), ...items.flat()]),
]);
