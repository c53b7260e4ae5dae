import * as z from "zod";
import { schedule } from "./schedule.ts";
import { onByDefault, toggle } from "./setting.ts";
import { choice, secret, text, webAddress } from "./values.ts";

export const CLIENT_KINDS = ["sabnzbd", "qbittorrent"] as const;
export type ClientKind = (typeof CLIENT_KINDS)[number];

/** Where `kind` is left out, the table's name gives it. */
const clientSchema = z.strictObject({
  kind: choice("kind", CLIENT_KINDS).optional(),
  url: webAddress,
  apiKey: secret.optional(),
  username: text.optional(),
  password: z.string("Put the password in quotes.").optional(),
});

export type DownloadClient = z.output<typeof clientSchema> & { name: string; kind: ClientKind };

export const pathShape = {
  downloadClients: z.record(z.string(), clientSchema).default({}),
  pathsWatch: onByDefault("alert when an import fails for a known cause"),
  pathsSchedule: schedule("when to look for failed imports, if not every 15 minutes"),
  pathsApply: toggle("let that watch add a remote path mapping that it is certain of"),
};
