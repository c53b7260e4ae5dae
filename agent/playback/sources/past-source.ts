import { hasCode } from "../../../shared/base/errors.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import type { PastPlay } from "../../../shared/stack/media-servers/past-play.ts";

export type Reading = {
  server: MediaServerInstance;
  /** In ms. Plays that ended earlier are not wanted. */
  since: number;
  signal: AbortSignal;
  /** Whether the play with this key is on record for good. */
  has(key: string): boolean;
};

/** Something that knows what a media server played while playfit was not looking. */
export type PastSource = {
  name: string;
  kind: "tautulli" | "log";
  url: string;
  /** The one whose plays it tells of. */
  server(signal: AbortSignal): Promise<MediaServerInstance>;
  read(reading: Reading): AsyncIterable<PastPlay>;
};

/** One item that a server cannot give must not hold up the rest. A server that is down ends the reading, until later. */
export function orRefused<Answer>(request: Promise<Answer>): Promise<Answer | undefined> {
  return request.catch((error: unknown) => {
    if (hasCode(error, "service-refused")) return undefined;
    throw error;
  });
}
