import type { MediaServerInstance } from "../../../../shared/plan/settings/services.ts";
import type { RequestLimits } from "../../services/request.ts";
import type { ServerApi } from "../port.ts";
import { jellyfinClient } from "./client.ts";
import { jellyfinDetails } from "./details.ts";
import { jellyfinFiles } from "./files.ts";
import { jellyfinLists } from "./lists.ts";
import { jellyfinSessions } from "./sessions.ts";

/** Jellyfin, or Emby, from which it was forked. */
export function jellyfinServer(instance: MediaServerInstance, limits: RequestLimits): ServerApi {
  const client = jellyfinClient(instance, limits);
  // A stop must not fall between taking entries out of a playlist and adding them again.
  const { send } = jellyfinClient(instance, { ...limits, signal: undefined });
  return {
    ...jellyfinSessions(client),
    ...jellyfinFiles(client),
    ...jellyfinDetails(client),
    ...jellyfinLists({ ...client, send }),
  };
}
