import * as z from "zod";
import { isAbsolute, joinLike } from "../../../shared/base/paths/path-map.ts";
import type { DownloadClient } from "../../../shared/plan/settings/path-doctor.ts";
import { callService, type RequestLimits, ServiceError } from "../../integrations/services/request.ts";
import { type ClientFolders, replyAs } from "./client-reply.ts";

const configSchema = z.object({
  config: z.object({
    misc: z.object({ complete_dir: z.string() }),
    categories: z.array(z.object({ name: z.string(), dir: z.string().default("") })).default([]),
  }),
});
const statusSchema = z.object({ status: z.object({ completedir: z.string() }) });

export async function sabnzbdFolders(
  client: DownloadClient,
  name: string,
  limits: RequestLimits,
): Promise<ClientFolders> {
  async function ask<Reply>(schema: z.ZodType<Reply>, query: Record<string, string>): Promise<Reply> {
    const path = `/api?${new URLSearchParams({ ...query, output: "json", apikey: client.apiKey ?? "" })}`;
    const text = await callService({ name, url: client.url, headers: {} }, { path }, limits);
    // Older versions refuse a key with the status 200.
    if (/^.{0,40}API Key (Incorrect|Required)/s.test(text))
      throw new ServiceError(`${name} refused the key; copy its API Key, not its NZB Key, from Config > General.`, 403);
    return replyAs(schema, text, name);
  }
  const { misc, categories } = (await ask(configSchema, { mode: "get_config" })).config;
  const complete = isAbsolute(misc.complete_dir)
    ? misc.complete_dir
    : (await ask(statusSchema, { mode: "fullstatus", skip_dashboard: "1" })).status.completedir;
  return async (category) => {
    const named = (wanted: string): string | undefined => categories.find((each) => each.name === wanted)?.dir;
    // A star at the end turns off the folder for each job.
    const folder = (named(category) ?? named("*") ?? "").replace(/\*$/, "");
    // Its history also lists what was imported and is gone, so it proves nothing.
    return { folder: isAbsolute(folder) ? folder : joinLike(complete, folder), downloads: [] };
  };
}
