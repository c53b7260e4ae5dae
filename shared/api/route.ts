import * as z from "zod";
import { messageSchema } from "../base/text/message-schema.ts";

/** One route of the agent. The server, the OpenAPI document and the typed client are all made from these. */
export type Route = {
  method: "get" | "post" | "put" | "patch" | "delete";
  /** With `{name}` for each parameter. */
  path: string;
  summary: string;
  description?: string;
  /** `webhook` also takes the key by Basic auth or in the query. The default needs a key or a session. */
  access?: "public" | "webhook";
  query?: z.ZodObject;
  body?: z.ZodType;
  /** No body counts as an empty object. */
  isBodyOptional?: boolean;
  bodyType?: "form" | "bytes";
  /** The handler gets the body as text, and checks it itself. */
  parsesBody?: boolean;
  reply: z.ZodType;
  /** For a file, the handler gives the whole response. */
  replyType?: "text" | "file";
  /** It can be megabytes long, so it is compressed. */
  isLarge?: boolean;
  /** The first is the usual one. The default is 200. */
  statuses?: readonly [number, ...number[]];
  /** Beside those that the access rule and the parsing of the request give. */
  errors?: readonly number[];
  /** Its errors also carry subtitle-pruner's `status` and `message`. */
  prunerErrors?: boolean;
};

export const MEDIA_TYPES = {
  json: "application/json",
  form: "application/x-www-form-urlencoded",
  bytes: "application/octet-stream",
  text: "text/plain",
  file: "*/*",
};

type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamNames<Rest> : never;

export type ParamsOf<Of extends Route> = Record<ParamNames<Of["path"]>, string>;
export type ReplyOf<Of extends Route> = z.output<Of["reply"]>;

export const errorSchema = z.object({ error: messageSchema.extend({ code: z.string() }) }).meta({ id: "Error" });

export const checkSchema = messageSchema.extend({ ok: z.boolean() });

export type Check = z.output<typeof checkSchema>;

export const LARGEST_PAGE = 1000;

export const paging = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(0)
    .default(100)
    .describe(`At most ${LARGEST_PAGE} are sent, whatever is asked for.`),
  offset: z.coerce.number().int().min(0).default(0),
});

export type Paging = z.output<typeof paging>;

export function listOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; total: z.ZodNumber }> {
  return z.object({ items: z.array(item), total: z.number() });
}

export const pageSize = ({ limit }: Paging): number => Math.min(limit, LARGEST_PAGE);

export function pageOf<Item>(all: readonly Item[], page: Paging): { items: Item[]; total: number } {
  return { items: all.slice(page.offset, page.offset + pageSize(page)), total: all.length };
}
