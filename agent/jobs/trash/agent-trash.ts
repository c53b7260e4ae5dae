import { basename, dirname } from "node:path";
import { sumBy, uniq } from "es-toolkit";
import { pageOf } from "../../../shared/api/route.ts";
import type { Emptied, Emptying, TrashJson, TrashQuery } from "../../../shared/api/trash.ts";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { formatBytes, formatCount } from "../../../shared/base/text/units.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Log, Logger } from "../../base/log/logger.ts";
import { amendRecord, type Swept, sweepTrash } from "../../engine/trash/expiry.ts";
import { notedFolders } from "../../engine/trash/notes.ts";
import { whyNeverExpiring } from "../../engine/trash/originals.ts";
import { isEdit } from "../../engine/trash/record.ts";
import { makeRoom } from "../../engine/trash/room.ts";
import { type Listed, type Survey, surveyTrash, type TrashRules } from "../../engine/trash/survey.ts";
import type { Alerts } from "../../integrations/alerts/alerts.ts";
import { libraryOf, locateFolder, locateName } from "../../library/locate.ts";
import { emptyOriginals } from "./empty.ts";
import { idOf, isAt, mayHold, originalsJson } from "./view.ts";

type Needs = { config: LiveConfig; logger: Logger; alerts: Alerts; stopping: AbortSignal };

/** Keeps the trash by the agent's settings, and shows the part of it that lies in the libraries. */
export class AgentTrash {
  private readonly log: Log;
  private readonly due = new Set<string>();
  /** Where the record cannot be written, an alert is still raised only once a start. */
  private readonly alerted = new Set<string>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly needs: Needs) {
    this.log = needs.logger.for("Trash");
  }

  sweep(): Promise<void> {
    return this.inTurn(async () => this.report(await sweepTrash(this.rules(), undefined, this.needs.stopping)));
  }

  /** For a folder whose trash is new or may have moved. Those that come together share a sweep. */
  sweepSoon(folder: string): void {
    if (this.due.add(folder).size > 1) return;
    this.inTurn(async () => {
      const folders = [...this.due];
      this.due.clear();
      await this.report(await sweepTrash(this.rules(), folders, this.needs.stopping));
    }).catch((error: unknown) => this.log.errorWithTrace("The trash could not be swept", error));
  }

  /** An original may be too much for the settings as soon as it is in. */
  afterSwap(film: string): void {
    const config = this.needs.config.current;
    const { trashDays } = (libraryOf(config.libraries, film) ?? config).settings;
    if (trashDays === 0 || config.settings.trashMaxSize !== undefined) this.sweepSoon(dirname(film));
  }

  /**
   * Where the user has allowed it, gives up originals so that the folder's disk has `needed` bytes free. If they are
   * too few for that, it gives the bytes that they could add later.
   */
  async makeRoom(folder: string, needed: number): Promise<number> {
    if (!this.needs.config.current.settings.trashGiveUp) return 0;
    return this.inTurn(async () => {
      const swept = await makeRoom(folder, needed, this.rules());
      for (const { path } of swept.deleted) this.log.warn(`The original of "${path}" was given up to make room`);
      await this.report(swept);
      return swept.tooLittle;
    });
  }

  async list({ path, ...page }: TrashQuery): Promise<TrashJson> {
    const { originals, unreachable } = await this.survey(path === undefined ? undefined : [path]);
    const changed = originals.filter(({ isChanged }) => isChanged);
    for (const { entry } of changed) if (!entry.record.isAlerted) this.sweepSoon(entry.folder);
    const { items, total } = pageOf(originals, page);
    const bytes = sumBy(originals, (each) => each.bytes);
    return { items: await originalsJson(items), total, bytes, changed: changed.length, unreachable };
  }

  async find(id: string): Promise<Listed> {
    const found = (await this.survey()).originals.find((each) => idOf(each) === id);
    if (found) return found;
    const causes = "it has been brought back or deleted, or its disk is not mounted";
    throw new PlayfitError("not-found", `The trash has no original "${id}": ${causes}.`);
  }

  empty({ paths, ids, ...how }: Emptying): Promise<Emptied> {
    return this.inTurn(async () => {
      const chosen = (await this.survey(paths)).originals.filter((each) => !ids || ids.includes(idOf(each)));
      const emptied = await emptyOriginals(chosen, how);
      this.noteDeleted(emptied.items.filter(({ status }) => status === "deleted"));
      return emptied;
    });
  }

  async stop(): Promise<void> {
    await this.last;
  }

  /** One at a time, so that two jobs do not each give up originals for the same room. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(work);
    this.last = result.catch(() => {});
    return result;
  }

  private rules(): TrashRules {
    const config = this.needs.config.current;
    return {
      maxSize: config.settings.trashMaxSize,
      isScanned: (folder) => libraryOf(config.libraries, folder) !== undefined,
      keeperOf: async (folder) => {
        const { settings, isTrashDaysSet } = libraryOf(config.libraries, await this.inLibrary(folder)) ?? config;
        return { trashDays: isTrashDaysSet ? settings.trashDays : undefined, isAgent: true };
      },
    };
  }

  /** Under its library's own spelling, since a command may have reached it through a link. Empty if it is in none. */
  private inLibrary(folder: string): Promise<string> {
    return locateFolder(this.needs.config.current.libraries, folder).catch((error: unknown) =>
      hasCode(error, "outside-library") ? "" : folder,
    );
  }

  private async survey(paths?: readonly string[]): Promise<Survey> {
    const { libraries } = this.needs.config.current;
    const places: string[] = [];
    for (const path of paths ?? [])
      places.push(await locateFolder(libraries, path).catch(async () => (await locateName(libraries, path)).path));
    const folders: string[] = [];
    for (const folder of await notedFolders()) folders.push(await this.inLibrary(folder));
    const isWanted = (folder: string): boolean =>
      libraryOf(libraries, folder) !== undefined && (!paths || places.some((place) => mayHold(folder, place)));
    const { originals, unreachable } = await surveyTrash(uniq(folders).filter(isWanted), this.rules());
    return { originals: originals.filter((each) => !paths || places.some((place) => isAt(each, place))), unreachable };
  }

  private async report({ deleted, changed }: Swept): Promise<void> {
    this.noteDeleted(deleted);
    for (const { entry, path } of changed) {
      if (entry.record.isAlerted || this.alerted.has(basename(entry.path))) continue;
      this.alerted.add(basename(entry.path));
      const advice = isEdit(entry)
        ? "delete it from the trash then"
        : "bring it back with an undo, or delete it from the trash";
      const message = `${whyNeverExpiring(entry, path)}; ${advice}.`;
      this.needs.alerts.raise("original-changed", "An original has changed in the trash", message);
      await amendRecord(entry, { isAlerted: true }).catch(() => {});
    }
  }

  private noteDeleted(originals: readonly { bytes: number }[]): void {
    if (originals.length === 0) return;
    const size = formatBytes(sumBy(originals, ({ bytes }) => bytes));
    this.log.info(`Deleted ${formatCount(originals.length, "original")} (${size})`);
  }
}
