import { type Message, msg } from "../../../shared/base/text/message.ts";
import type { LibraryVersion } from "../../base/config/versions.ts";
import { makeFolderLike } from "../../base/files/workspace.ts";
import { checkPlace, type PlaceVerdict } from "../../integrations/versions/safe-place.ts";
import { diskOf, isOnMountedDisk, rootProblem } from "../../library/mounts.ts";
import type { KeeperNeeds } from "./needs.ts";
import { homeOf, type Subject, subjectsOf } from "./subject.ts";

type Needs = Pick<KeeperNeeds, "config" | "db" | "alerts" | "logger" | "libraries">;

/** The most pressing first. */
const CAUSES = ["disk", "placement", "choice"] as const;
type Cause = (typeof CAUSES)[number];

const diskIfThere = (folder: string): Promise<number | undefined> => diskOf(folder).catch(() => undefined);

const inUseKey = (top: string): string => `mirror-in-use:${top}`;

/** Knows why a version cannot be made now. */
export class Places {
  private readonly problems = new Map<string, Message>();

  constructor(private readonly needs: Needs) {}

  /** As of the last look. */
  problemOf(name: string): Message | undefined {
    return CAUSES.map((cause) => this.problems.get(`${cause} ${name}`)).find(Boolean);
  }

  /** Looks at the mirror now. A disk that is not mounted leaves an empty folder or none, and nothing may be written there. */
  async missingDisk({ name, folder, place }: LibraryVersion): Promise<Message | undefined> {
    if (!folder || place.type !== "mirror") return undefined;
    const { db } = this.needs;
    const key = inUseKey(place.to);
    const before = db.meta(key);
    const [outer, inner] = await Promise.all([diskIfThere(folder), diskIfThere(place.to)]);
    if (outer === undefined)
      return msg`The version "${name}" has no folder "${folder}" within reach; mount its disk, or create the folder.`;
    // A library's own part of the mirror may be a disk too.
    const now = inner === undefined ? undefined : inner === outer ? "folder" : "disk";
    const problem =
      (await rootProblem(folder, before !== undefined)) ??
      (before === "disk" && now !== "disk" ? await rootProblem(place.to, true) : undefined);
    if (problem)
      return msg`The version "${name}" is out of reach. ${problem} If you emptied it yourself, put any file in it.`;
    if (now && now !== before) db.setMeta(key, now);
    return undefined;
  }

  verdictOn(version: LibraryVersion, original: string): Promise<PlaceVerdict> {
    return checkPlace(this.needs.config.current.arrs, version, original);
  }

  /** Gives whether they are all there. */
  async lookAtDisks(name: string): Promise<boolean> {
    const subjects = subjectsOf(this.needs.config.current, name);
    await this.makeUnusedMirror(subjects);
    const problem = (await Promise.all(subjects.map(({ version }) => this.missingDisk(version)))).find(Boolean);
    this.note("disk", name, problem, "Its jobs wait, and nothing of it is removed.");
    return !problem;
  }

  /** So that a new version works at the first start. A mirror that was in use and has gone is a disk that is missing. */
  private async makeUnusedMirror(subjects: readonly Subject[]): Promise<void> {
    const { config, db } = this.needs;
    const folder = subjects[0]?.version.folder;
    const wasUsed = subjects.some((subject) => db.meta(inUseKey(homeOf(subject))) !== undefined);
    if (!folder || wasUsed || (await diskIfThere(folder)) !== undefined) return;
    for (const { version, library } of subjects)
      if ((await this.verdictOn(version, library.root)).status === "refused") return;
    const roots = config.current.libraries.map(({ root }) => root);
    if (await isOnMountedDisk(folder, roots)) await makeFolderLike(folder).catch(() => {});
  }

  /** Gives whether each Arr has had its say. */
  async lookAtPlacement(name: string): Promise<boolean> {
    const subjects = subjectsOf(this.needs.config.current, name);
    const verdicts = await Promise.all(subjects.map(({ library, version }) => this.verdictOn(version, library.root)));
    const [refusal] = verdicts.flatMap((verdict) => (verdict.status === "refused" ? verdict : []));
    const [doubt] = verdicts.flatMap((verdict) => (verdict.status === "unknown" ? verdict : []));
    this.note("placement", name, refusal ?? doubt, refusal && `The version "${name}" is not made there.`);
    return !doubt;
  }

  forget(name: string): void {
    for (const cause of CAUSES) this.note(cause, name);
  }

  /** With its `consequence`, a problem that is new raises an alert. */
  note(cause: Cause, name: string, problem?: Message, consequence?: string): void {
    const { alerts, logger, libraries } = this.needs;
    const key = `${cause} ${name}`;
    if (problem?.message === this.problems.get(key)?.message) return;
    if (problem) this.problems.set(key, msg`${problem}`);
    else this.problems.delete(key);
    if (problem && consequence)
      alerts.raise("version-problem", "A version cannot be made", `${problem.message} ${consequence}`);
    else if (problem) logger.for("Versions").warn(`"${name}": ${problem.message}`);
    libraries.announce();
  }
}
