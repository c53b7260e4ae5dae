import { anyOverlap } from "../../../shared/base/paths/path-map.ts";
import { key, type Message, msg } from "../../../shared/base/text/message.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { bothSpellings } from "../../base/files/paths.ts";
import { askServer } from "../media-servers/media-server.ts";

/** Nothing if a server has one of the mirror's `folders`, or may have it and does not answer. */
export async function unservedHint(
  servers: readonly MediaServerInstance[],
  folders: readonly string[],
): Promise<Message | undefined> {
  const answers = await Promise.all(servers.map((instance) => askServer(instance, (server) => server.folders())));
  if (servers.length === 0 || folders.length === 0 || answers.includes(undefined)) return undefined;
  const spelled = async (paths: readonly string[]): Promise<string[]> =>
    (await Promise.all(paths.map(bothSpellings))).flat();
  const [theirs, ours] = [await spelled(answers.flatMap((each) => each ?? [])), await spelled(folders)];
  if (anyOverlap(theirs, ours)) return undefined;
  const named = folders.map((folder) => `"${folder}"`).join(" or ");
  return msg`No media server has ${named} in a library, so nobody is offered these versions; add it there, or set the server's ${key("pathMap")}.`;
}
