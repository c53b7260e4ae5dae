import type * as z from "zod";
import { PlayfitError } from "./errors.ts";

/** Parses part of a request, and names the field that is wrong. */
export function checked<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = [...(issue?.path ?? []), ...(issue?.code === "unrecognized_keys" ? issue.keys : [])].join(".");
  throw new PlayfitError("bad-request", `${field || "body"}: ${issue?.message.replace(/\.?$/, ".")}`);
}
