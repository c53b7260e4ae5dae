import { basename, dirname, extname, join, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import type { ServiceInstances } from "../../base/config/instances.ts";
import type { Version } from "../../base/config/versions.ts";
import { discAt } from "../../base/files/discs.ts";
import { spelledOnDisk } from "../../base/files/letter-case.ts";
import { assertOriginal } from "../../base/files/version-record.ts";
import type { Found } from "../../base/files/walk.ts";
import { type Run, statVideo } from "../../engine/convert/plan-file.ts";
import { mendIfHalfEdited } from "../../engine/trash/recover.ts";
import type { Listings } from "../../engine/versions/companions.ts";
import { moveVersion } from "../../engine/versions/move.ts";
import { filmOf, filmPathOf, pathAt, siteOf } from "../../engine/versions/names.ts";
import { clearLeftovers, removeVersion } from "../../engine/versions/remove.ts";
import { versionState } from "../../engine/versions/state.ts";
import { refreshVersion } from "../../engine/versions/write.ts";
import { checkPlace } from "../../integrations/versions/safe-place.ts";
import { planConversion } from "../../jobs/kinds/conversion.ts";
import { type Converted, type InStep, runNow, withVersionNewsNow } from "../../jobs/run-now.ts";
import { runBatch, videosAtEach } from "../batch.ts";
import { warningLines } from "../plan-view.ts";
import type { Note } from "../report.ts";
import { configuredServices, withServices } from "../services.ts";
import { noteOf } from "./notes.ts";
import { type Orphan, Orphans, topOf } from "./orphans.ts";
import { type PlaceOptions, type Source, sourcesOf } from "./sources.ts";

type Options = PlaceOptions & { json?: boolean; dryRun?: boolean };

/** `convert --output-dir` and `convert --beside`. Gives the exit code. */
export async function writeVersions(run: Run, paths: string[], options: Options): Promise<number> {
  const sources = await sourcesOf(paths, run, options);
  const { arrs, mediaServers } = configuredServices(run.settings);
  // No Arr hears of a version.
  const services = { arrs: [], mediaServers };
  return withServices({ services, signal: run.signal }, paths, async (inStep) => {
    const pass = new Pass(run, sources, arrs, inStep, options.dryRun === true);
    const code = await runBatch(run, pass.files(), options.json === true, (fileRun, path) => pass.work(fileRun, path));
    await pass.finish();
    return code;
  });
}

/** One run over the films, and then over the versions whose films have gone. */
class Pass {
  private readonly orphans = new Orphans();
  private readonly listings: Listings = new Map();
  /** Where files came or went without a job that told the media servers. */
  private readonly changed = new Set<string>();
  /** What the file that `files` gave last is. */
  private turn?: { source: Source; orphan?: Orphan };

  constructor(
    private readonly run: Run,
    private readonly sources: Source[],
    private readonly arrs: ServiceInstances["arrs"],
    private readonly inStep: InStep,
    private readonly isPreview: boolean,
  ) {}

  async *files(): AsyncGenerator<Found> {
    for (const source of this.sources) if (source.isFolder) await this.orphans.gather(source);
    const withFilms = new Set<Source>();
    for (const source of this.sources) {
      this.turn = { source };
      for await (const found of videosAtEach([source.given], this.run.settings)) {
        if (!found.error) withFilms.add(source);
        yield found;
      }
    }
    for (const source of this.sources) {
      // A disk that is not mounted leaves a folder without films.
      if (source.version.place.type === "mirror" && !withFilms.has(source)) continue;
      for await (const orphan of this.orphans.unclaimed(source)) {
        this.turn = { source, orphan };
        yield { path: orphan.original };
      }
    }
  }

  async work(run: Run, given: string): Promise<Converted | Note | undefined> {
    if (!this.turn) return undefined;
    const { source, orphan } = this.turn;
    if (orphan) return this.remove(orphan);
    const { version } = source;
    const film = source.isFolder
      ? resolve(given)
      : join(dirname(source.path), basename(await spelledOnDisk(source.path)));
    if (await discAt(film)) return this.make(run, source, film);
    if (!this.isPreview) await mendIfHalfEdited(film);
    await statVideo(film);
    await assertOriginal(film);
    await this.orphans.claim(siteOf(version.place, film));
    await this.assertSafe(version, film);

    let standing = await versionState(version, film, this.listings);
    const renamed = standing.state === "missing" ? await this.orphans.madeOf(film) : undefined;
    if (renamed) {
      const output = await this.move(renamed, version, film);
      if (!this.isPreview) standing = await versionState(version, film);
      if (this.isPreview || standing.state === "current") return noteOf("moved", this.isPreview, { output });
    }
    if (standing.state !== "current" && standing.state !== "stale") return this.make(run, source, film);
    const isRefreshed = standing.state === "stale" && !this.isPreview;
    const change = isRefreshed ? await refreshVersion(version, film) : undefined;
    if (change) this.changed.add(topOf(source));
    return noteOf("current", this.isPreview, { ...change, output: change?.after ?? standing.path });
  }

  async finish(): Promise<void> {
    if (this.isPreview) return;
    for (const source of this.sources) {
      if (source.isFolder && !this.run.signal?.aborted)
        await clearLeftovers(topOf(source), source.version.place.type === "mirror").catch(() => {});
    }
    const { services } = this.inStep;
    if (this.changed.size === 0 || services.mediaServers.length === 0) return;
    const { tellOfFoldersNow } = await import("../../jobs/with-delivery.ts");
    const warnings = await tellOfFoldersNow(services, [...this.changed], this.run.signal);
    for (const line of warningLines(warnings)) process.stderr.write(`${line}\n`);
  }

  private async assertSafe(version: Version, film: string): Promise<void> {
    const verdict = await checkPlace(this.arrs, version, film);
    if (verdict.status === "safe") return;
    throw new PlayfitError(verdict.status === "refused" ? "refused" : "service-unreachable", verdict);
  }

  private async make(run: Run, source: Source, film: string): Promise<Converted | Note | undefined> {
    const { version } = source;
    const onPlan = (plan: Plan): void => void (plan.action !== "none" && run.onPlan?.(plan));
    const work = await planConversion({ ...run, onPlan }, film, {}, { type: "version", version });
    const { plan } = work;
    const outcome = this.isPreview ? undefined : await runNow(work, this.inStep);
    if (plan.action !== "none") return outcome && { plan, ...outcome };

    const change = outcome?.versionChange;
    if (change?.isNew || change?.removed.length) this.changed.add(topOf(source));
    const facts = { ...change, plan, output: change?.after ?? work.version?.after };
    if (!facts.output) return noteOf("plays", this.isPreview, { ...facts, output: film });
    const isNew = change?.isNew ?? work.version?.isNew;
    return noteOf(isNew ? "linked" : "current", this.isPreview, facts);
  }

  private async move({ entry }: Orphan, version: Version, film: string): Promise<string> {
    // If the move fails, the version stays where it is.
    await this.orphans.claim(entry);
    const old = filmOf(entry);
    const after = pathAt(siteOf(version.place, film), old && !old.link ? old : { ending: extname(film) });
    if (this.isPreview) return after;
    const change = { before: filmPathOf(entry), after };
    await withVersionNewsNow(this.run, this.inStep, change, () => moveVersion(entry, version, film));
    return after;
  }

  private async remove({ entry, source }: Orphan): Promise<Note> {
    const removal = await removeVersion(entry, { isPreview: this.isPreview });
    if (removal.removed.length > 0) this.changed.add(topOf(source));
    return noteOf("removed", this.isPreview, removal);
  }
}
