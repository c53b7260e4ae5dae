import { isWindowsPath } from "../../base/paths/path-map.ts";
import { asFolder, holdsPath, MAPPINGS_PLACE, parentOf } from "./mappings.ts";
import type { Complaint } from "./messages.ts";
import type { Cause, PathFinding } from "./schemas.ts";

const UNNAMED_ARR = "Sonarr or Radarr";

/** The folder that a mapping for this complaint would name. */
export const folderIn = ({ path, subject }: Complaint): string | undefined =>
  path && (subject === "download" ? parentOf(path) : asFolder(path));

type Words = { app: string; client: string; path?: string; folder: string; user?: string };

const mappingStep = ({ app, client, folder }: Words): string =>
  `In ${app}, under ${MAPPINGS_PLACE}, add one. Host: the Host that is set there for ${client}. ` +
  `Remote Path: ${folder}. Local Path: the same folder as the file browser of ${app} shows it.`;

export function mountStep(app: string, client: string, folder: string): string {
  if (isWindowsPath(folder)) return `share ${folder} from the machine of ${client} and mount it where ${app} runs`;
  // SABnzbd's container starts out saving among its settings, and the Arr has a /config of its own.
  if (holdsPath("/config", folder)) return `set ${client} to save in a volume that ${app} has too, not in /config`;
  return `give ${app} the volume or share that ${client} has for ${folder}, at the same path`;
}

const unseenSteps = (words: Words): string[] => [
  mappingStep(words),
  `If that browser shows no such folder, ${mountStep(words.app, words.client, words.folder)}.`,
];

const ADVICE: Record<Cause, (words: Words) => [title: string, ...steps: string[]]> = {
  "path-missing": (words) => [
    `${words.app} cannot see ${words.path ?? `the downloads of ${words.client}`}`,
    ...unseenSteps(words),
    `If it shows the folder at that very path, let the user that runs ${words.app} read it.`,
  ],
  "path-foreign": (words) => [
    `${words.path ?? "The path"} is a path of another system than the one ${words.app} runs on`,
    ...unseenSteps(words),
  ],
  "nothing-to-import": (words) => [
    `${words.app} finds no video in ${words.path ?? "the download"}`,
    `Look there with the file browser of ${words.app}. If it holds only archives, unpack them.`,
    `If it is not there, a mapping is missing. ${mappingStep(words)}`,
  ],
  "network-drive": ({ app, path = "the download" }) => [
    `${app} runs as a Windows service, which has no drive for ${path}`,
    `In ${app}, under ${MAPPINGS_PLACE}, map the drive letter to its share, such as \\\\server\\share\\.`,
    "Run the service as a user who may open that share.",
  ],
  denied: ({ app, client, path, user }) => [
    `${app} may not read or write ${path ?? "the folder"}`,
    `Give ${user ? `the user ${user}` : `the user that runs ${app}`} write access to it and to the folder that holds it.`,
    `In Docker, give ${app} and ${client} the same PUID and PGID as that folder's owner.`,
  ],
  "read-only": ({ app, path }) => [
    `${path ?? "The library"} is mounted read-only`,
    `Take ":ro" off that volume of ${app}, or mount the disk or share read-write, and restart ${app}.`,
  ],
  "root-missing": ({ app, path }) => [
    `${app} cannot find ${path ? `its root folder ${path}` : "a root folder"}`,
    `Mount it again at that path, and restart ${app}.`,
    "If it has moved for good, select its titles, choose Edit, set the new root folder, and decline to move the files.",
  ],
  "root-empty": ({ app, path }) => [
    `The root folder ${path ?? `of ${app}`} is empty`,
    `If it should hold files, its disk or share is not mounted: mount it, and restart ${app}.`,
  ],
  "downloads-in-root": ({ client, path }) => [
    `Downloads land inside the library${path ? `, in ${path}` : ""}`,
    `In ${client}, give the category a folder beside the library, not in it.`,
  ],
  "no-job-folder": ({ client }) => [
    "The download has no folder of its own",
    `In ${client}, set Torrent Content Layout to Original or Create subfolder, and import this one by hand.`,
  ],
  "removed-early": ({ app, client, path }) => [
    path ? `${path} was removed while it was being imported` : `Downloads can be removed before ${app} imports them`,
    `Set ${client}, and any cleaning script, to keep or pause finished downloads; ${app} removes them itself.`,
  ],
  "cross-device": ({ app }) => [
    "The download and the library are on different mounts, so no hard link can join them",
    `Nothing is lost, as ${app} copies the file. For links, both must be in one mount of one file system.`,
  ],
  "disk-full": ({ app, path }) => [
    `There is no room for ${path ?? "the import"}`,
    `Free some space on that disk. If it has room, check that the root folder of ${app} is really mounted.`,
  ],
};

const MILD: Cause[] = ["root-empty", "downloads-in-root", "removed-early", "cross-device"];

/** The fix as far as the message alone tells it. */
export function adviceFor(complaint: Complaint): PathFinding {
  const { cause, app = UNNAMED_ARR, client = "the download client", path, user } = complaint;
  const folder = folderIn(complaint) ?? "its download folder";
  const [title, ...steps] = ADVICE[cause]({ app, client, path, user, folder });
  return { kind: cause, severity: MILD.includes(cause) ? "warning" : "error", title, steps };
}

export const isAboutReach = ({ cause }: Complaint): boolean =>
  cause === "path-missing" || cause === "path-foreign" || cause === "nothing-to-import";

const SEVERITIES = ["error", "warning", "note"];

/** Each once, the gravest first. */
export const inOrder = (findings: readonly PathFinding[]): PathFinding[] =>
  [...new Map(findings.map((each) => [`${each.instance} ${each.title}`, each])).values()].sort(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
