import { constants } from "node:fs";
import { mkdir, stat } from "node:fs/promises";
import { dirname, isAbsolute, resolve } from "node:path";
import { uniq } from "es-toolkit";
import type { Check } from "../../shared/api/route.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import { configTable, joinMessages, type Message, msg } from "../../shared/base/text/message.ts";
import { formatBytes } from "../../shared/base/text/units.ts";
import type { AgentConfig } from "../base/config/agent-config.ts";
import { playfitHome } from "../base/config/home.ts";
import { assertMirror, librariesNamed } from "../base/config/version-checks.ts";
import { mirrorOf, type VersionPlace, versionTables } from "../base/config/versions.ts";
import { explain } from "../base/files/explain.ts";
import { spaceOf } from "../base/files/space.ts";
import { unservedHint } from "../integrations/versions/mirror-hints.ts";
import { checkPlace } from "../integrations/versions/safe-place.ts";
import { may } from "./check-folder.ts";

/** `name` is the version that has this place already, if one does. With `create`, a mirror's folder is made. */
export type PlaceQuery = { path?: string; libraries?: string[]; name?: string; create?: boolean };

const refuse = (said: string | Message): never => {
  throw new PlayfitError("refused", said);
};

/** Gives what there is to say of a folder that will do. Only its last part may be missing, lest a disk that is not mounted go unseen. */
async function roomIn(folder: string, create = false): Promise<string> {
  const own = await stat(folder).catch(() => undefined);
  const holder = own ? folder : dirname(folder);
  const stats = own ?? (await stat(holder).catch(() => undefined));
  if (!stats) refuse(`The agent does not see "${holder}"; check the spelling, and in a container that it is mounted.`);
  if (!stats?.isDirectory()) refuse(`"${holder}" is a file; give a folder for the mirror.`);
  if (!(await may(holder, constants.W_OK | constants.X_OK)))
    refuse(`The agent's user may not write to "${holder}"; give it that right, or mount the folder writable.`);
  if (!own && create) await mkdir(folder);
  const { free } = await spaceOf(holder);
  const room = Number.isFinite(free) ? `, with ${formatBytes(free)} free` : "";
  return `Versions are safe in "${folder}"${room}.${own || create ? "" : " The folder will be made."}`;
}

async function check(config: AgentConfig, { path, libraries = [], name, create }: PlaceQuery): Promise<Message> {
  if (path && !isAbsolute(path))
    refuse("Give the whole path, as the agent's machine spells it, such as /mnt/media/parents.");
  const folder = path && resolve(path);
  const served = librariesNamed(libraries, config.libraries, playfitHome());
  if (folder) {
    const tables = versionTables(config.settings, config.sources);
    const others = tables.filter((table) => (name === undefined ? table.folder !== folder : table.name !== name));
    await assertMirror(folder, { libraries: config.libraries, served, others });
  }
  const placeIn = (root: string): VersionPlace => (folder ? mirrorOf(root, folder) : { type: "beside", label: "" });
  const places = served.map(({ root }) => ({ root, place: placeIn(root) }));
  // With no library yet, the mirror's own folder stands for those that it will have.
  if (folder && places.length === 0) places.push({ root: folder, place: { type: "mirror", from: folder, to: folder } });
  // New objects, so that the Arrs are asked anew: the person may just have changed a root folder.
  const arrs = config.arrs.map((arr) => ({ ...arr }));
  for (const { root, place } of places) {
    const verdict = await checkPlace(arrs, { place }, root);
    if (verdict.status !== "safe") refuse(verdict);
  }
  if (!folder)
    return msg`No Sonarr or Radarr that playfit knows manages these folders, so versions can lie beside the films.`;
  const hint = await unservedHint(config.mediaServers, served.length > 0 ? mirrorFolders(places) : []);
  return joinMessages([msg`${await roomIn(folder, create)}`, ...(hint ? [hint] : [])]);
}

const mirrorFolders = (versions: readonly { place: VersionPlace }[]): string[] =>
  uniq(versions.flatMap(({ place }) => (place.type === "mirror" ? place.to : [])));

/** Whether versions would be safe in a folder, or without one beside each film, and if not, what to do about it. */
export function checkVersionPlace(config: AgentConfig, query: PlaceQuery): Promise<Check> {
  return check(config, query).then(
    (said) => ({ ok: true, ...said }),
    (error: unknown) => ({ ok: false, ...msg`${explain(error)}` }),
  );
}

/** For each version of the settings whose mirror no media server has. */
export async function mirrorHints({ libraries, mediaServers, settings }: AgentConfig): Promise<Message[]> {
  const hints: Message[] = [];
  for (const name of Object.keys(settings.versions)) {
    const own = libraries.flatMap(({ versions }) => versions.filter((version) => version.name === name));
    const folders = mirrorFolders(own);
    const hint = folders.length > 0 && (await unservedHint(mediaServers, folders));
    if (hint) hints.push(msg`${configTable("versions", name)}: ${hint}`);
  }
  return hints;
}
