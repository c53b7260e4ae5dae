import * as z from "zod";
import { messageOf } from "../../base/errors.ts";
import { unknownName } from "../../base/text/nearest.ts";

// Each takes a value as a flag, a variable or the config gives it: as text in any letter case, or already typed.

/** Makes a schema from a function that throws a sentence for the user. */
export function parsedBy<Value>(parse: (text: string) => Value): z.ZodType<Value> {
  return z.union([z.string(), z.number(), z.boolean()], "Give one value.").transform((input, context) => {
    try {
      return parse(String(input).trim());
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
      return z.NEVER;
    }
  });
}

export const text = parsedBy((value) => value);
export const lowerCase = parsedBy((value) => value.toLowerCase());

/** Text that `parse` accepts, kept as it was typed. A list is joined with commas. */
export function checkedText(parse: (text: string) => unknown): z.ZodType<string> {
  const checked = parsedBy((value) => {
    parse(value);
    return value;
  });
  return z.preprocess((input) => (Array.isArray(input) ? input.join(",") : input), checked);
}

export function choice<const Name extends string>(
  kind: string,
  names: readonly Name[],
  aliases: Partial<Record<Name, readonly string[]>> = {},
): z.ZodType<Name> {
  return parsedBy((value) => {
    const typed = value.toLowerCase().replaceAll("_", "-");
    const name = names.find((each) => each === typed || aliases[each]?.includes(typed));
    if (name === undefined) throw new Error(`${unknownName(kind, value, names)} The choices are ${names.join(", ")}.`);
    return name;
  });
}

export function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const split = (part: unknown): unknown[] =>
    typeof part === "string" ? part.split(",").filter((each) => each.trim()) : [part];
  return z.preprocess((input) => [input].flat().flatMap(split), z.array(item));
}

export const yesOrNo = parsedBy((value) => {
  if (/^(true|yes|on|y|t|1)$/i.test(value)) return true;
  if (/^(false|no|off|n|f|0)$/i.test(value)) return false;
  throw new Error(`"${value}" is neither true nor false.`);
});

export const wholeNumber = parsedBy((value) => {
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw new Error(`"${value}" is not a whole number from 0 up.`);
});

export function numberFrom(lowest: number, highest: number): z.ZodType<number> {
  return parsedBy((value) => {
    if (/^\d{1,9}$/.test(value) && Number(value) >= lowest && Number(value) <= highest) return Number(value);
    throw new Error(`"${value}" is not a whole number from ${lowest} to ${highest}.`);
  });
}

/** In bytes. */
export const byteSize = parsedBy((value) => {
  const match = /^(\d{1,20}(?:\.\d*)?)\s*(?:([kmgt])(i?)b?|b)?$/.exec(value.toLowerCase());
  if (!match) throw new Error(`"${value}" is not a size. Write it like 500MB or 20GB.`);
  return Math.round(Number(match[1]) * (match[3] ? 1024 : 1000) ** (match[2] ? "kmgt".indexOf(match[2]) + 1 : 0));
});

/** The value is left out of the complaint, since an address can hold a password. */
export const webAddress = parsedBy((value) => {
  if (/^https?:\/\//i.test(value) && URL.canParse(value)) return value.replace(/(?<!\/)\/+$/, "");
  throw new Error("It is not a web address. Write it like http://nas:8989 or https://example.org/sonarr.");
});

/** A key or a token, which travels in a header. */
export const secret = parsedBy((value) => {
  if (/^[!-~]+$/.test(value)) return value;
  throw new Error("A key is made of ASCII letters, digits and signs, with no spaces. Copy it again.");
});

const LOWEST_BITRATE = 8000;

export const bitrate = parsedBy((value) => {
  const match = /^(\d{1,20}(?:\.\d*)?|\.\d+)([kmg]?)(?:bps|bits|bit|b)?(?:\/s)?$/.exec(
    value.toLowerCase().replace(/[,_\s]/g, ""),
  );
  const rate = Math.round(Number(match?.[1]) * 1000 ** (match?.[2] ? "kmg".indexOf(match[2]) + 1 : 0));
  if (rate >= LOWEST_BITRATE) return rate;
  throw new Error(`"${value}" is not a usable bitrate. Write it like 192k, 6M or 12.5mbps.`);
});
