import { CLI_WORDING, type Step, type Wording } from "./next-steps.ts";

export type Part = string | Step;

/** Words for the user. Where they hold a step, `parts` has them again with each step as data. */
export type Message = { message: string; parts?: Part[] };

const partsOf = ({ message, parts }: Message): Part[] => parts ?? [message];

const joined = (parts: Part[], wording: Wording): string =>
  parts.map((part) => (typeof part === "string" ? part : wording[part.code](part))).join("");

/** A step from a later version has no words here, and leaves the message as it came. */
export function worded(said: Message, wording: Wording): string {
  const isKnown = (part: Part): boolean => typeof part === "string" || part.code in wording;
  return said.parts?.every(isKnown) ? joined(said.parts, wording) : said.message;
}

function fromParts(all: Part[]): Message {
  const parts = all.filter((part) => part !== "");
  const message = joined(parts, CLI_WORDING);
  return parts.some((part) => typeof part !== "string") ? { message, parts } : { message };
}

/** Builds a message from text, steps and other messages: msg`The disk is full; free some space and ${step("retry")}.` */
export function msg(texts: readonly string[], ...values: (number | Part | Message)[]): Message {
  const expanded = values.map((value) =>
    typeof value !== "object" ? [`${value}`] : "message" in value ? partsOf(value) : [value],
  );
  return fromParts(texts.flatMap((text, at) => [text, ...(expanded[at] ?? [])]));
}

/** A sentence without its full stop, to go inside another. */
export function clause(said: Message): Message {
  const last = partsOf(said).at(-1);
  return fromParts([...partsOf(said).slice(0, -1), typeof last === "string" ? last.replace(/\.$/, "") : (last ?? "")]);
}
